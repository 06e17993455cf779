package io.fleetfix.positioning.gnss.codec.has;

import io.fleetfix.positioning.gnss.Require;
import io.fleetfix.positioning.gnss.codec.GaloisField;
import java.util.Arrays;
import java.util.List;

/** HAS's Reed-Solomon code (255, 32). A message of k pages is sent as up to 255, of which any k give it back. */
final class ErasureCode {
    static final int MESSAGE_PAGES = 32;
    static final int CODE_PAGES = 255;

    private static final int PARITY_PAGES = CODE_PAGES - MESSAGE_PAGES;
    private static final GaloisField FIELD = new GaloisField(0x11D);
    private static final int[][] GENERATOR = generator();

    private ErasureCode() {}

    /** The factor by which a page of the message enters a page that is sent. Both count from 0. */
    static int factor(int sentPage, int messagePage) {
        return GENERATOR[sentPage][messagePage];
    }

    /** The message's pages are sent as they are. Below each stands its remainder by g(x) = (x − α)…(x − α²²³). */
    private static int[][] generator() {
        int[] g = new int[PARITY_PAGES + 1]; // Highest power first
        g[0] = 1;
        for (int root = 1; root <= PARITY_PAGES; root++) {
            for (int i = root; i > 0; i--) {
                g[i] ^= FIELD.times(g[i - 1], FIELD.power(root));
            }
        }
        int[][] matrix = new int[CODE_PAGES][MESSAGE_PAGES];
        // The last page of the message stands for x²²³, and each earlier one for x times the next.
        int[] remainder = Arrays.copyOfRange(g, 1, PARITY_PAGES + 2);
        for (int page = MESSAGE_PAGES - 1; page >= 0; page--) {
            matrix[page][page] = 1;
            int carry = remainder[0];
            for (int i = 0; i < PARITY_PAGES; i++) {
                matrix[MESSAGE_PAGES + i][page] = remainder[i];
                remainder[i] = remainder[i + 1] ^ FIELD.times(carry, g[i + 1]);
            }
        }
        return matrix;
    }

    /** Solves for the message by Gauss-Jordan elimination, from as many different pages as it has. */
    static byte[] recover(List<HasDecoder.CodedPage> pages) {
        int k = pages.size();
        int bytes = pages.get(0).bytes().length;
        int[][] rows = new int[k][];
        for (int r = 0; r < k; r++) {
            HasDecoder.CodedPage page = pages.get(r);
            rows[r] = new int[k + bytes];
            Arrays.setAll(rows[r], c -> c < k ? factor(page.id() - 1, c) : page.bytes()[c - k] & 0xFF);
        }
        for (int column = 0; column < k; column++) {
            int found = column;
            while (found < k && rows[found][column] == 0) {
                found++;
            }
            Require.that(found < k, "its pages do not determine a message");
            int[] pivot = rows[found];
            rows[found] = rows[column];
            rows[column] = pivot;
            int scale = FIELD.inverse(pivot[column]);
            Arrays.setAll(pivot, c -> FIELD.times(pivot[c], scale));
            for (int r = 0; r < k; r++) {
                int[] row = rows[r];
                int share = r == column ? 0 : row[column];
                Arrays.setAll(row, c -> row[c] ^ FIELD.times(share, pivot[c]));
            }
        }
        byte[] message = new byte[k * bytes];
        for (int i = 0; i < message.length; i++) {
            message[i] = (byte) rows[i / bytes][k + i % bytes];
        }
        return message;
    }
}
