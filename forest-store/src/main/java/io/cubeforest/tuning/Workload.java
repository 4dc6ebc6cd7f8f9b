package io.cubeforest.tuning;

import java.time.Duration;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;

/** A summary of what has been asked. Past {@link #QUESTIONS_MAX} shapes, those that took the least time are left out. */
public final class Workload {
    public static final int QUESTIONS_MAX = 512;
    public static final Workload NONE = new Workload(List.of());

    private static final Duration HALF_LIFE = Duration.ofDays(3);

    /** A question that was asked once is forgotten after a month. */
    private static final double COUNT_MIN = 0.001;

    private final List<Question> questions;

    /** Adds up those of one shape. */
    public Workload(Collection<Question> given) {
        Map<String, Question> byShape = new TreeMap<>();
        given.forEach(question -> byShape.merge(question.shape(), question, Question::plus));
        this.questions = byShape.values().stream()
                .filter(question -> question.count() >= COUNT_MIN)
                .sorted(Comparator.comparingDouble(Question::totalMicros).reversed())
                .limit(QUESTIONS_MAX)
                .toList();
    }

    /** Returns the questions, from the one that took the most time in all. */
    public List<Question> questions() {
        return questions;
    }

    public double totalMicros() {
        return questions.stream().mapToDouble(Question::totalMicros).sum();
    }

    public Workload plus(Workload other) {
        return new Workload(
                Stream.concat(questions.stream(), other.questions.stream()).toList());
    }

    /** Returns what this counts for after some time. */
    public Workload after(Duration time) {
        double factor = Math.pow(0.5, (double) Math.max(0, time.toMillis()) / (double) HALF_LIFE.toMillis());
        return new Workload(
                questions.stream().map(question -> question.times(factor)).toList());
    }
}
