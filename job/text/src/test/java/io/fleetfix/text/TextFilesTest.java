package io.fleetfix.text;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TextFilesTest {
    @TempDir
    Path folder;

    @ParameterizedTest
    @CsvSource({"UTF-8,false", "UTF-8,true", "UTF-16LE,true", "UTF-16BE,true"})
    void whatEditorsAndPowerShellSaveIsTheSameText(Charset charset, boolean marked) throws IOException {
        String text = "imu.Lieferwagen-ü = −9.6\r\n";
        Path file = Files.writeString(folder.resolve("saved"), (marked ? "\uFEFF" : "") + text, charset);
        assertThat(TextFiles.read(file)).isEqualTo(text);
    }

    @Test
    void aLatin1LetterCostsOnlyItself() {
        assertThat(TextFiles.decode("# café\nlag = 2".getBytes(ISO_8859_1))).isEqualTo("# caf\uFFFD\nlag = 2");
    }

    @Test
    void aFileTooLargeToBeHandWrittenIsRefused() throws IOException {
        Path file = Files.write(folder.resolve("large"), new byte[(1 << 20) + 1]);
        assertThatThrownBy(() -> TextFiles.read(file)).hasMessageContaining("limit of 1 MB");
    }
}
