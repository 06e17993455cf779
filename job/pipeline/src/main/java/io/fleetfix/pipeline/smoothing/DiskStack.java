package io.fleetfix.pipeline.smoothing;

import java.io.Closeable;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;

/** Records on disk, of which the last one in is the first one out. The file goes when this is closed. */
final class DiskStack implements Closeable {
    private final FileChannel file;

    DiskStack(Path folder) throws IOException {
        file = FileChannel.open(
                Files.createTempFile(folder, "smoothing-", ".tmp"),
                StandardOpenOption.READ,
                StandardOpenOption.WRITE,
                StandardOpenOption.DELETE_ON_CLOSE);
    }

    /** Each record is followed by its length, so that it can be found from the end. */
    void push(byte[] record) throws IOException {
        int length = record.length;
        ByteBuffer framed = ByteBuffer.allocate(length + Integer.BYTES)
                .put(record)
                .putInt(length)
                .flip();
        while (framed.hasRemaining()) {
            file.write(framed);
        }
    }

    byte[] pop() throws IOException {
        return takeLast(takeLast(Integer.BYTES).getInt()).array();
    }

    @Override
    public void close() throws IOException {
        file.close();
    }

    private ByteBuffer takeLast(int count) throws IOException {
        long from = file.position() - count;
        ByteBuffer bytes = ByteBuffer.allocate(count);
        while (bytes.hasRemaining()) {
            if (file.read(bytes, from + bytes.position()) < 0) {
                throw new EOFException("a temporary file of the smoother has been cut short");
            }
        }
        file.position(from);
        return bytes.flip();
    }
}
