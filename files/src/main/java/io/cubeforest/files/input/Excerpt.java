package io.cubeforest.files.input;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Whole rows from all over a large text file, so that a sample of it also meets what only its later parts have. */
public final class Excerpt {
    private static final int PIECES = 32;
    private static final int PIECE_BYTES_MIN = 16 << 10;
    private static final int HEAD_BYTES = 64 << 10;
    private static final int STARTS_TRIED_MAX = 50;
    private static final String CELL_EDGES = ",;\t| \r\n\"";

    private Excerpt() {}

    /**
     * Returns the start of a file and runs of rows up to its end, within about these bounds. Returns null if the whole is
     * hardly more, or cannot be entered in the middle.
     */
    public static @Nullable InputFile of(FileContent content, boolean quotes, long rowsMax, long bytesMax)
            throws IOException {
        InputFile file = content.file();
        if (file.isGzip() || !Arrays.equals("\n".getBytes(content.charset()), new byte[] {'\n'})) {
            return null;
        }
        String start = file.read(0, HEAD_BYTES);
        long rowBytes = start.length()
                / Math.max(1, start.chars().filter(c -> c == '\n').count());
        int half = (int) Math.max(HEAD_BYTES, Math.min(bytesMax, rowsMax * rowBytes) / 2);
        String head = file.size() <= half * 2.5 ? "" : file.read(0, half);
        int headEnd = rowsEnd(head, 0, quotes, false);
        if (headEnd <= 0) {
            return null;
        }
        StringBuilder rows = new StringBuilder().append(head, 0, headEnd);
        int pieces = Math.min(PIECES, half / PIECE_BYTES_MIN);
        int pieceBytes = half / pieces;
        for (int piece = 1; piece <= pieces; piece++) {
            rows.append(wholeRows(
                    file.read(half + (file.size() - half) * piece / pieces - pieceBytes, pieceBytes), quotes));
        }
        return InputFile.of(file.name(), rows.toString().getBytes(StandardCharsets.ISO_8859_1));
    }

    /** A line end may be inside a quoted cell. The quotes after it then do not stand at the edges of cells. */
    private static String wholeRows(String piece, boolean quotes) {
        int from = piece.indexOf('\n') + 1;
        for (int tried = 0; tried < STARTS_TRIED_MAX && from > 0; tried++, from = piece.indexOf('\n', from) + 1) {
            int end = rowsEnd(piece, from, quotes, true);
            if (end > from) {
                return piece.substring(from, end);
            }
        }
        return "";
    }

    /** Returns the end of the last whole row, or -1 if quotes are out of place. */
    private static int rowsEnd(String text, int from, boolean quotes, boolean strict) {
        int end = -1;
        boolean quoted = false;
        for (int at = from; at < text.length() - 1; at++) {
            char c = text.charAt(at);
            if (c == '\n' && !quoted) {
                end = at + 1;
            } else if (c == '"' && quotes) {
                boolean atEdge = at == 0 || CELL_EDGES.indexOf(text.charAt(quoted ? at + 1 : at - 1)) >= 0;
                if (!atEdge && strict) {
                    return -1;
                }
                quoted ^= atEdge;
            }
        }
        return end;
    }
}
