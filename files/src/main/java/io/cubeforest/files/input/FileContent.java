package io.cubeforest.files.input;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.cubeforest.error.CubeforestException;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CodingErrorAction;
import java.util.Arrays;
import java.util.function.LongConsumer;
import java.util.function.Supplier;
import org.apache.commons.codec.digest.DigestUtils;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * What one pass over a file's bytes tells.
 *
 * @param hash gives {@link #sha256}
 * @param charsetGuessed whether the encoding is a code page that neither the file nor the user named
 * @param hasBackslashQuote whether a backslash comes before a double quote anywhere
 */
public record FileContent(
        InputFile file,
        Supplier<String> hash,
        FileFormat format,
        Charset charset,
        boolean charsetGuessed,
        boolean hasBackslashQuote) {
    /** Stands in the text for bytes that its encoding does not allow. Valid text has no lone surrogate. */
    private static final char UNDECODABLE = 0xdc80;

    private static final byte[] UTF_8_MARK = {(byte) 0xef, (byte) 0xbb, (byte) 0xbf};
    private static final int HEAD_CHARS = 1 << 18;
    private static final int MAGIC_BYTES = 1024;

    /** Reads a file, and judges it by about its first {@code bytesMax}. A byte-order mark outranks the {@code given} encoding. */
    public static FileContent of(InputFile file, @Nullable Charset given, long bytesMax) throws IOException {
        ContentHash hash = new ContentHash(file, bytesMax == Long.MAX_VALUE);
        EncodingDetector evidence = new EncodingDetector();
        String firstBytes;
        FileFormat binary;
        try (InputStream in = file.open(bytes -> {})) {
            byte[] buffer = new byte[1 << 16];
            int count = in.readNBytes(buffer, 0, buffer.length);
            firstBytes = new String(buffer, 0, Math.min(count, MAGIC_BYTES), ISO_8859_1);
            binary = FileFormat.ofBinary(file.name(), firstBytes);
            for (long read = 0; count > 0 && read < bytesMax; read += count, count = in.read(buffer)) {
                hash.add(buffer, count);
                evidence.add(buffer, count);
            }
        }
        Supplier<String> sha256 = hash.finish();
        if (binary != null) {
            return new FileContent(file, sha256, binary, UTF_8, false, false);
        }
        Charset marked = EncodingDetector.marked(firstBytes);
        Charset named = marked != null ? marked : given;
        Charset charset = named != null ? named : evidence.decide(file.name());
        String head = readHead(file, charset);
        if (head.isBlank()) {
            throw CubeforestException.invalid(file.name() + " is empty");
        }
        return new FileContent(
                file,
                sha256,
                FileFormat.ofText(head),
                charset,
                named == null && !charset.equals(UTF_8),
                evidence.hasBackslashQuote());
    }

    /** Returns the hash of the content once gzip is undone, in hexadecimal. It may have to wait for it. */
    public String sha256() {
        return hash.get();
    }

    /** Returns this as the content of one sheet, so that a workbook's sheets can be loaded one by one. */
    public FileContent ofSheet(String sheet) {
        return new FileContent(file, () -> DigestUtils.sha256Hex(sha256() + sheet), format, charset, false, false);
    }

    /** Returns the first text, up to 256 Ki characters. */
    public String head() throws IOException {
        return readHead(file, charset);
    }

    private static String readHead(InputFile file, Charset charset) throws IOException {
        try (Reader text = open(file, charset, bytes -> {})) {
            char[] head = new char[HEAD_CHARS];
            return new String(head, 0, IOUtils.read(text, head));
        }
    }

    /** Returns the text, without a byte-order mark. */
    public BufferedReader openText(LongConsumer progress) throws IOException {
        return open(file, charset, progress);
    }

    /** Returns the same text as {@link Utf8Text}. */
    public InputStream openUtf8(LongConsumer progress) throws IOException {
        return charset.equals(UTF_8)
                ? withoutMark(new PushbackInputStream(file.open(progress), UTF_8_MARK.length))
                : Utf8Text.of(openText(progress));
    }

    private static InputStream withoutMark(PushbackInputStream utf8) throws IOException {
        byte[] first = utf8.readNBytes(UTF_8_MARK.length);
        if (!Arrays.equals(first, UTF_8_MARK)) {
            utf8.unread(first);
        }
        return utf8;
    }

    static CharsetDecoder decoder(Charset charset) {
        return charset.newDecoder()
                .onMalformedInput(CodingErrorAction.REPLACE)
                .onUnmappableCharacter(CodingErrorAction.REPLACE)
                .replaceWith(String.valueOf(UNDECODABLE));
    }

    private static BufferedReader open(InputFile file, Charset charset, LongConsumer progress) throws IOException {
        BufferedReader text = new BufferedReader(new InputStreamReader(file.open(progress), decoder(charset)));
        text.mark(1);
        if (text.read() != 0xfeff) {
            text.reset();
        }
        return text;
    }

    /** Tells whether a piece of a file's text holds bytes that could not be decoded. */
    public static boolean isUndecodable(String text) {
        return text.indexOf(UNDECODABLE) >= 0 && text.codePoints().anyMatch(c -> c == UNDECODABLE);
    }

    /** Returns text with the replacement character for bytes that could not be decoded. */
    public static String showable(String text) {
        StringBuilder shown = new StringBuilder(text.length());
        text.codePoints().forEach(c -> shown.appendCodePoint(Character.getType(c) == Character.SURROGATE ? 0xfffd : c));
        return shown.toString();
    }
}
