package io.cubeforest.internal.segment;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.BitSet;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class BitPackingTest {
    static IntStream widths() {
        return IntStream.concat(IntStream.rangeClosed(1, 56), IntStream.of(64));
    }

    @ParameterizedTest(name = "{0} bits")
    @MethodSource("widths")
    void writesTheFormatsBitsAndReadsAnyStretchBack(int width) {
        Random random = new Random(width);
        for (long base : new long[] {0, 1, -5, Long.MIN_VALUE, random.nextLong()}) {
            long[] numbers = new long[BlockLayout.ENTRIES];
            BitSet expected = new BitSet();
            for (int i = 0; i < numbers.length; i++) {
                long value = (random.nextInt(4) == 0 ? -1 : random.nextLong()) >>> (Long.SIZE - width);
                numbers[i] = base + value;
                for (int bit = 0; bit < width; bit++) {
                    expected.set(i * width + bit, (value >>> bit & 1) != 0);
                }
            }
            int length = numbers.length * width / 8;
            byte[] packed = new byte[length + Long.BYTES];
            random.nextBytes(packed);
            BitPacking.pack(numbers, 0, numbers.length, base, width, packed, 0);
            assertThat(BitSet.valueOf(Arrays.copyOf(packed, length))).isEqualTo(expected);

            for (int from = 0; from < 20; from++) {
                long[] read = new long[random.nextInt(numbers.length - from + 1)];
                BitPacking.unpack(packed, from * width, read.length, base, width, read, 0);
                assertThat(read).isEqualTo(Arrays.copyOfRange(numbers, from, from + read.length));
            }
        }
    }
}
