package io.cubeforest.internal.scan;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.segment.EventCursor;
import io.cubeforest.internal.values.ValueCodec;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.IntUnaryOperator;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Texts, as {@link ValueCodec} encodes them. */
abstract non-sealed class TextVector extends Vector {
    static TextVector constant(String text) {
        if (ValueCodec.isMalformed(text)) {
            throw CubeforestException.invalid("a text has half a surrogate pair");
        }
        byte[] encoded = ValueCodec.ofText(text);
        return new TextVector() {
            @Override
            void load(Selection selection) {}

            @Override
            byte[] encoded(int i) {
                return encoded;
            }
        };
    }

    static TextVector of(LevelValues level) {
        return new TextVector() {
            private long[] keys = {};

            @Override
            void load(Selection selection) {
                keys = selection.read(level.column(), keys);
            }

            @Override
            byte[] encoded(int i) {
                return level.encoded((int) keys[i]);
            }
        };
    }

    @Override
    final boolean isNull(int i) {
        return encoded(i).length == 0;
    }

    @Override
    final @Nullable Object value(int i) {
        return decode(encoded(i));
    }

    @Override
    final @Nullable Object decode(byte[] encoded) {
        return ValueCodec.decode(true, encoded);
    }

    @Override
    final IntUnaryOperator comparedWith(Object value) {
        byte[] other = ValueCodec.ofText((String) value);
        return i -> Arrays.compareUnsigned(encoded(i), other);
    }

    /** Keeps the rows of the selection, which was loaded, whose encoded text passes a test. */
    void keep(Selection selection, Predicate<byte[]> test) {
        selection.keep(i -> test.test(encoded(i)));
    }

    /** A text attribute. Each of a block's distinct texts is read, and tested, at most once. */
    static final class Stored extends TextVector {
        private final int column;
        private long[] codes = {};
        private byte @Nullable [][] texts;
        private @Nullable EventCursor block;

        Stored(int column) {
            this.column = column;
        }

        @Override
        void load(Selection selection) {
            block = selection.block;
            codes = selection.read(column, codes);
            // Remembering pays only where rows must share texts.
            int distinct = (int) selection.block.greatest(column) + 1;
            texts = distinct < selection.count ? new byte[distinct][] : null;
        }

        @Override
        byte[] encoded(int i) {
            int code = (int) codes[i];
            byte[][] known = texts;
            byte[] text = known == null ? null : known[code];
            if (text == null) {
                text = Objects.requireNonNull(block).text(column, code);
                if (known != null) {
                    known[code] = text;
                }
            }
            return text;
        }

        @Override
        void keep(Selection selection, Predicate<byte[]> test) {
            byte[] verdicts = new byte[(int) selection.block.greatest(column) + 1];
            selection.keep(i -> {
                int code = (int) codes[i];
                if (verdicts[code] == 0) {
                    verdicts[code] = (byte) (test.test(encoded(i)) ? 1 : -1);
                }
                return verdicts[code] > 0;
            });
        }
    }
}
