package io.fleetfix.service.ntrip;

import io.fleetfix.positioning.join.input.Payload;
import io.fleetfix.service.net.Wire;
import io.netty.channel.Channel;
import java.io.IOException;
import java.net.ProtocolException;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A receiver's stream, which goes to the topic as it comes. NTRIP acknowledges nothing. */
record LiveUpload(double bytesPerS, Function<Payload, CompletableFuture<Void>> writer, Consumer<String> problems)
        implements Upload.Destination {
    @Override
    public int leastPieceBytes() {
        return 1;
    }

    @Override
    public CompletableFuture<Void> store(byte[] piece, boolean last) {
        return piece.length == 0 ? CompletableFuture.completedFuture(null) : writer.apply(new Payload.Bytes(piece));
    }

    @Override
    public void end(Channel channel, @Nullable Throwable failure) {
        if (failure instanceof ProtocolException) {
            problems.accept(String.valueOf(failure.getMessage()));
        } else if (failure != null && !(failure instanceof IOException)) {
            problems.accept("the broker refused its upload: " + failure.getMessage());
        }
        Wire.close(channel);
    }
}
