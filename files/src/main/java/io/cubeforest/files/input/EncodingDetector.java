package io.cubeforest.files.input;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.error.CubeforestException;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;
import java.nio.charset.Charset;
import org.jspecify.annotations.Nullable;

/** Tells UTF-8 from Windows-1252 by all of a file's bytes, and both from the code pages of other scripts. */
final class EncodingDetector {
    static final Charset WINDOWS_1252 = Charset.forName("windows-1252");

    /** Western words seldom have this many accented letters in a row; words of other scripts nearly always do. */
    private static final int FOREIGN_RUN_BYTES = 4;

    private static final VarHandle WORDS = MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.nativeOrder());
    private static final long EACH_BYTE = 0x0101010101010101L;

    private long sequences;
    private long faults;
    private int continuationsDue;
    private long highBytes;
    private long highBytesInRuns;
    private long run;
    private boolean outsideWindows1252;
    private byte previous;
    private boolean hasBackslashQuote;

    /** Returns the encoding that a byte-order mark declares or that UTF-16's zero bytes betray, if any. */
    static @Nullable Charset marked(String firstBytes) {
        if (firstBytes.startsWith("\357\273\277")) {
            return UTF_8;
        }
        if (firstBytes.startsWith("\377\376\0\0") || firstBytes.startsWith("\0\0\376\377")) {
            return Charset.forName(firstBytes.charAt(0) == 0 ? "UTF-32BE" : "UTF-32LE");
        }
        int[] zeros = new int[2];
        for (int i = 0; i < firstBytes.length(); i++) {
            zeros[i & 1] += firstBytes.charAt(i) == 0 ? 1 : 0;
        }
        int many = firstBytes.length() / 8;
        if (firstBytes.startsWith("\377\376") || zeros[1] > many + 8 * zeros[0]) {
            return UTF_16LE;
        }
        return firstBytes.startsWith("\376\377") || zeros[0] > many + 8 * zeros[1] ? UTF_16BE : null;
    }

    void add(byte[] bytes, int length) {
        for (int from = 0; from < length; from += Long.BYTES) {
            from = run > 0 || previous == '\\' ? from : endOfPlain(bytes, from, length);
            for (int i = from; i < Math.min(length, from + Long.BYTES); i++) {
                add(bytes[i]);
            }
        }
    }

    private static int endOfPlain(byte[] bytes, int from, int length) {
        int at = from;
        while (at <= length - Long.BYTES && isPlain((long) WORDS.get(bytes, at))) {
            at += Long.BYTES;
        }
        return at;
    }

    /** Tells whether eight bytes are ASCII with no backslash, and so no evidence. */
    private static boolean isPlain(long word) {
        long zeroAtBackslashes = word ^ (EACH_BYTE * '\\');
        return ((word | (zeroAtBackslashes - EACH_BYTE)) & (EACH_BYTE << 7)) == 0;
    }

    private void add(byte value) {
        hasBackslashQuote |= value == '"' && previous == '\\';
        previous = value == 0 ? previous : value;
        if (value < 0) {
            addHigh(value & 0xff);
        } else if (run > 0) {
            endRun();
        }
    }

    /** Holds in UTF-16 too, whose zero bytes are passed over. */
    boolean hasBackslashQuote() {
        return hasBackslashQuote;
    }

    private void addHigh(int value) {
        run++;
        outsideWindows1252 |= value == 0x81 || value == 0x8d || value == 0x8f || value == 0x90 || value == 0x9d;
        if (continuationsDue > 0 && value < 0xc0) {
            sequences += --continuationsDue == 0 ? 1 : 0;
            return;
        }
        faults += continuationsDue > 0 ? 1 : 0;
        continuationsDue = value < 0xc2 || value > 0xf4 ? 0 : value < 0xe0 ? 1 : value < 0xf0 ? 2 : 3;
        faults += continuationsDue == 0 ? 1 : 0;
    }

    private void endRun() {
        faults += continuationsDue > 0 ? 1 : 0;
        continuationsDue = 0;
        highBytes += run;
        highBytesInRuns += run >= FOREIGN_RUN_BYTES ? run : 0;
        run = 0;
    }

    Charset decide(String name) {
        endRun();
        if (faults == 0) {
            return UTF_8;
        }
        // A little valid UTF-8 turns up in any code page by chance. More means UTF-8 with stray bytes: bad rows.
        boolean foreign = outsideWindows1252 || highBytesInRuns * 2 > highBytes;
        if (foreign ? sequences > faults * 2 : sequences * 20 > faults) {
            return UTF_8;
        }
        if (foreign) {
            throw CubeforestException.invalid(name + " is in neither UTF-8, UTF-16 nor Windows-1252; "
                    + "name its encoding, as in --encoding windows-1251 or --encoding Shift_JIS");
        }
        return WINDOWS_1252;
    }
}
