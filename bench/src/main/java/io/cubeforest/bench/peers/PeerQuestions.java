package io.cubeforest.bench.peers;

import io.cubeforest.bench.contenders.Forest;
import io.cubeforest.bench.harness.Mismatch;
import io.cubeforest.bench.harness.Report;
import io.cubeforest.bench.harness.Timing;
import io.cubeforest.bench.workload.Point;
import io.cubeforest.bench.workload.Question;
import io.cubeforest.bench.workload.Sale;
import io.cubeforest.bench.workload.Truth;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** Asks a peer what the store was asked, checks each answer that is timed, and reports the medians. */
public final class PeerQuestions {
    private static final int POINTS = 5_000;
    private static final int QUESTIONS = 200;
    private static final int ANSWERS_MIN = 20;
    /** About how long the peer works between two exchanges with this process. */
    private static final long TURN_NANOS = 50_000_000;

    /** Questions of one kind, with the rows that are right. */
    private record Series(String key, List<FlatQuery> practice, List<FlatQuery> queries, List<List<String>> answers) {}

    private final List<Series> all = new ArrayList<>();
    private final Duration limit;
    private final Report report;

    /** Points are checked against the sales themselves, and the others against the store. */
    public PeerQuestions(List<Sale> sales, Truth truth, Forest forest, Timing timing, Report report) {
        this.limit = timing.limit().dividedBy(4);
        this.report = report;
        List<Point> points = truth.points().stream().limit(POINTS).toList();
        all.add(new Series(
                "point",
                Point.draw(sales, POINTS, 2).stream().map(FlatQuery::of).toList(),
                points.stream().map(FlatQuery::of).toList(),
                points.stream()
                        .map(truth::total)
                        .map(total -> List.of(total.count() + "\t" + total.sum()))
                        .toList()));
        for (Question.Kind kind : Question.Kind.values()) {
            List<Question> questions = kind.draw(sales, QUESTIONS, 1);
            all.add(new Series(
                    kind.key(),
                    kind.draw(sales, Question.PRACTICE, 2).stream()
                            .map(question -> FlatQuery.of(kind, question))
                            .toList(),
                    questions.stream()
                            .map(question -> FlatQuery.of(kind, question))
                            .toList(),
                    questions.stream()
                            .map(question -> forest.rows(question.query()).stream()
                                    .map(FlatSales::spell)
                                    .toList())
                            .toList()));
        }
    }

    /** Returns the word for each kind of question in the report's keys, that of points first. */
    public List<String> keys() {
        return all.stream().map(Series::key).toList();
    }

    /** Reports the median of one kind as {@code contender_key_us}. */
    void ask(String contender, String key, PeerProcess peer, Duration warmUp, Function<FlatQuery, String> sql)
            throws IOException {
        Series series = all.get(keys().indexOf(key));
        long warm = System.nanoTime() + warmUp.toNanos();
        do {
            run(peer, series.practice(), sql, warm, 1);
        } while (System.nanoTime() < warm);
        List<PeerProcess.Reply> replies =
                run(peer, series.queries(), sql, System.nanoTime() + limit.toNanos(), ANSWERS_MIN);
        for (int i = 0; i < replies.size(); i++) {
            FlatQuery query = series.queries().get(i);
            Mismatch.check(
                    contender,
                    sql.apply(query),
                    query.finish(series.answers().get(i)),
                    query.finish(replies.get(i).rows()));
        }
        report.put(
                contender + "_" + key + "_us",
                Timing.median(replies.stream()
                        .mapToDouble(reply -> reply.seconds() * 1e6)
                        .toArray()),
                String.format(Locale.ROOT, "%,d queries", replies.size()));
    }

    /** Runs queries in order until the deadline, in turns that are long enough to keep the peer's caches warm. */
    private static List<PeerProcess.Reply> run(
            PeerProcess peer, List<FlatQuery> queries, Function<FlatQuery, String> sql, long deadlineNanos, int least)
            throws IOException {
        List<PeerProcess.Reply> replies = new ArrayList<>();
        long nanos = 0;
        while (replies.size() < queries.size() && (replies.size() < least || System.nanoTime() < deadlineNanos)) {
            long turn = replies.isEmpty() ? 1 : 1 + TURN_NANOS * replies.size() / nanos;
            for (PeerProcess.Reply reply : peer.run(
                    queries.stream().skip(replies.size()).limit(turn).map(sql).toList())) {
                replies.add(reply);
                nanos += reply.nanos();
            }
        }
        return replies;
    }
}
