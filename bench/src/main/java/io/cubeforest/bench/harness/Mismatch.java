package io.cubeforest.bench.harness;

/** Two answers to one question differ, which makes every figure of the run worthless. */
public final class Mismatch extends RuntimeException {
    private Mismatch(String message) {
        super(message);
    }

    public static void check(String contender, Object question, Object expected, Object answer) {
        if (!expected.equals(answer)) {
            throw new Mismatch(
                    "%s answers %s with %s, but %s was expected".formatted(contender, question, answer, expected));
        }
    }
}
