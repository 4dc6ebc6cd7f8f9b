package io.cubeforest.files.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The quick, seeded form of {@link JazzerRun}: damaged copies of valid inputs are read or refused, never a crash. */
class MutationTest {
    private static final int MUTANTS = 500;
    private static final byte[] TELLING = "0189e-.,;\"{}[]\n\0\1\2\177".getBytes(UTF_8);

    @ParameterizedTest
    @MethodSource("io.cubeforest.files.fuzz.FuzzTarget#all")
    @Timeout(value = 300, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
    void damagedInputIsReadOrRefused(FuzzTarget target) {
        assertThat(target.seeds()).allMatch(target::run);
        Random random = new Random(1);
        int refused = 0;
        for (int i = 0; i < MUTANTS; i++) {
            byte[] input = target.seeds().get(i % target.seeds().size());
            for (int changes = random.nextInt(1, 4); changes > 0 && input.length > 0; changes--) {
                input = mutate(input, random);
            }
            try {
                refused += target.run(input) ? 0 : 1;
            } catch (RuntimeException | AssertionError e) {
                throw new AssertionError("failed on " + HexFormat.of().formatHex(input), e);
            }
        }
        assertThat(refused).isPositive();
    }

    private static byte[] mutate(byte[] input, Random random) {
        int at = random.nextInt(input.length);
        int span = Math.min(input.length - at, random.nextInt(1, 12));
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.write(input, 0, at);
        int rest = at + 1;
        switch (random.nextInt(6)) {
            case 0 -> out.write(random.nextInt());
            case 1 -> out.write(TELLING[random.nextInt(TELLING.length)]);
            case 2 -> out.writeBytes(HexFormat.of().parseHex("fe" + "ff".repeat(random.nextInt(9)) + "07"));
            case 3 -> rest = at + span;
            case 4 -> {
                out.write(input, at, span);
                rest = at;
            }
            default -> rest = input.length;
        }
        out.write(input, rest, input.length - rest);
        return out.toByteArray();
    }
}
