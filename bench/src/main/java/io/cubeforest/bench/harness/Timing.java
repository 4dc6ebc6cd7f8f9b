package io.cubeforest.bench.harness;

import static java.util.Objects.requireNonNull;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.function.Function;

/** How every contender is timed. */
public record Timing(Duration warmUp, Duration limit, int rounds) {
    /** The median latency and its 99th percentile, and the answers to as many questions as there was time for. */
    public record Latency<A>(double micros, double p99Micros, List<A> answers) {}

    /** Shortens the times along with the data, below scale 1. */
    public static Timing forScale(double scale, int rounds) {
        double share = Math.min(1, scale);
        return new Timing(Duration.ofMillis((long) (2_000 * share)), Duration.ofMillis((long) (8_000 * share)), rounds);
    }

    /** Warms up on some questions, and then times each of the others once, on one thread. */
    public <Q, A> Latency<A> latency(List<Q> practice, List<Q> questions, Function<Q, A> ask) {
        // A new kind of question makes the JVM compile the query path again, which takes it several seconds.
        long warm = System.nanoTime() + 3 * warmUp.toNanos();
        for (int i = 0; i == 0 || System.nanoTime() < warm; i++) {
            requireNonNull(ask.apply(practice.get(i % practice.size())));
        }
        List<A> answers = new ArrayList<>(questions.size());
        double[] micros = new double[questions.size()];
        long end = System.nanoTime() + limit.toNanos();
        for (Q question : questions) {
            long start = System.nanoTime();
            A answer = ask.apply(question);
            long now = System.nanoTime();
            micros[answers.size()] = (double) (now - start) / 1e3;
            answers.add(answer);
            // Even a short run checks a spread of answers.
            if (now > end && answers.size() >= 50) {
                break;
            }
        }
        double[] sorted = Arrays.stream(micros, 0, answers.size()).sorted().toArray();
        return new Latency<>(median(sorted), sorted[(sorted.length - 1) * 99 / 100], answers);
    }

    /** Returns the median of a measurement that is taken once in each round. */
    public double medianOfRounds(Callable<Double> measurement) throws Exception {
        double[] values = new double[rounds];
        for (int round = 0; round < rounds; round++) {
            values[round] = measurement.call();
        }
        return median(values);
    }

    public static double median(double[] values) {
        double[] sorted = Arrays.stream(values).sorted().toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }

    public static double secondsSince(long startNanos) {
        return (double) (System.nanoTime() - startNanos) / 1e9;
    }
}
