package io.cubeforest.files.input;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.base.Utf8;
import com.google.common.primitives.Bytes;
import java.io.IOException;
import java.io.InputStream;
import java.io.Reader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.CharsetEncoder;
import java.util.Arrays;

/** A file's text as UTF-8, in which what could not be decoded stays malformed, so that it never passes for other text. */
public final class Utf8Text {
    private static final byte MALFORMED = (byte) 0xff;
    private static final int CHAR_BYTES_MAX = 3;

    private Utf8Text() {}

    /** Returns text for which {@link FileContent#isUndecodable} holds if the bytes are malformed. */
    public static String decode(byte[] bytes, int offset, int length) {
        if (Utf8.isWellFormed(bytes, offset, length)) {
            return new String(bytes, offset, length, UTF_8);
        }
        try {
            return FileContent.decoder(UTF_8)
                    .decode(ByteBuffer.wrap(bytes, offset, length))
                    .toString();
        } catch (CharacterCodingException e) {
            throw new AssertionError("the decoder replaces what is malformed", e);
        }
    }

    public static byte[] encode(String text) {
        byte[] bytes = text.getBytes(UTF_8);
        // Java makes a question mark of half a surrogate pair.
        if (!Bytes.contains(bytes, (byte) '?')) {
            return bytes;
        }
        ByteBuffer exact = ByteBuffer.allocate(CHAR_BYTES_MAX * text.length());
        encode(UTF_8.newEncoder(), CharBuffer.wrap(text), exact, true);
        return Arrays.copyOf(exact.array(), exact.position());
    }

    private static void encode(CharsetEncoder encoder, CharBuffer chars, ByteBuffer bytes, boolean isLast) {
        while (encoder.encode(chars, bytes, isLast).isError()) {
            chars.get();
            bytes.put(MALFORMED);
        }
    }

    /** Returns a reader's text. Closing it closes the reader. */
    static InputStream of(Reader text) {
        return new InputStream() {
            private final CharsetEncoder encoder = UTF_8.newEncoder();
            private final CharBuffer chars = CharBuffer.allocate(1 << 13);
            private final ByteBuffer bytes =
                    ByteBuffer.allocate(CHAR_BYTES_MAX * chars.capacity()).flip();
            private boolean ended;

            private boolean hasMore() throws IOException {
                while (!bytes.hasRemaining() && !ended) {
                    ended = text.read(chars) < 0;
                    encode(encoder, chars.flip(), bytes.clear(), ended);
                    chars.compact();
                    bytes.flip();
                }
                return bytes.hasRemaining();
            }

            @Override
            public int read() throws IOException {
                return hasMore() ? bytes.get() & 0xff : -1;
            }

            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                if (length > 0 && !hasMore()) {
                    return -1;
                }
                int count = Math.min(length, bytes.remaining());
                bytes.get(into, offset, count);
                return count;
            }

            @Override
            public void close() throws IOException {
                text.close();
            }
        };
    }
}
