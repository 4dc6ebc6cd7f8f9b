package io.cubeforest.cli.store;

import io.cubeforest.cli.terminal.NumberFormats;
import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.service.tuning.TuningReport;
import io.cubeforest.tuning.Proposal.Change;
import io.cubeforest.tuning.Proposal.Forecast;
import io.cubeforest.tuning.Proposal.NodeForecast;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.stream.Stream;

/** A tuning report for a terminal. */
final class TuningText {
    private static final int QUESTIONS_MAX = 20;

    private TuningText() {}

    static List<String> lines(TuningReport report) {
        List<String> lines = new ArrayList<>(questions(report.questions()));
        TuningReport.Advice advice = report.proposal();
        if (advice == null) {
            lines.add("There is nothing to tune for yet. Ask for some totals through 'serve', which records them.");
        } else if (!advice.changesAnything()) {
            lines.add("The forest already suits these questions, within this budget.");
        } else {
            lines.addAll(nodes("Add", advice.nodes(Change.ADDED)));
            lines.addAll(nodes("Drop", advice.nodes(Change.DROPPED)));
            lines.addAll(forecast(advice));
            lines.add(
                    advice.applied()
                            ? "Switched to the tuned forest. The cube file needs no change."
                            : advice.handWritten()
                                    ? "The forest was written by hand. To replace it, run this with --store, --apply and --replace-forest."
                                    : "Nothing has changed. To switch, run this again with --apply.");
        }
        return lines;
    }

    private static List<String> questions(List<TuningReport.Asked> questions) {
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of("Question", "reads", "measured", "predicted now", "predicted then"));
        for (TuningReport.Asked question : questions.subList(0, Math.min(QUESTIONS_MAX, questions.size()))) {
            TuningReport.Estimate estimate = question.estimate();
            rows.add(List.of(
                    question.shape(),
                    Wording.count(Math.round(question.count())),
                    time(question.meanMicros()),
                    estimate == null ? "" : time(estimate.currentMicros()),
                    estimate == null ? "" : time(estimate.proposedMicros())));
        }
        if (questions.size() > QUESTIONS_MAX) {
            rows.add(List.of("and %d that took less time".formatted(questions.size() - QUESTIONS_MAX), "", "", "", ""));
        }
        return table(rows);
    }

    private static List<String> nodes(String heading, List<NodeForecast> nodes) {
        List<List<String>> rows = new ArrayList<>();
        rows.add(List.of(heading, "entries", "size", "reads"));
        nodes.forEach(node -> rows.add(List.of(
                node.path(),
                Wording.count(node.entries()),
                bytes(node.bytes()),
                Wording.count(Math.round(node.reads())))));
        return table(rows);
    }

    private static List<String> forecast(TuningReport.Advice advice) {
        Forecast now = advice.current();
        Forecast then = advice.proposed();
        return table(List.of(
                List.of("Predicted", "now", "then", ""),
                List.of(
                        "time for these questions",
                        time(now.queryMicros()),
                        time(then.queryMicros()),
                        times(now.queryMicros(), then.queryMicros(), "as fast")),
                List.of(
                        "size",
                        bytes(now.bytes()),
                        bytes(then.bytes()),
                        times((double) then.bytes(), (double) advice.eventBytes(), "the events")),
                List.of(
                        "entries written for each event",
                        NumberFormats.cost(now.updateCost()),
                        NumberFormats.cost(then.updateCost()),
                        "")));
    }

    /** Returns the rows and an empty line, or nothing if there is only a heading. */
    private static List<String> table(List<List<String>> rows) {
        return rows.size() == 1
                ? List.of()
                : Stream.concat(NumberFormats.table(rows, 0).stream(), Stream.of(""))
                        .toList();
    }

    private static String times(double one, double other, String what) {
        return other == 0 ? "" : String.format(Locale.ROOT, "%,.1f times %s", one / other, what);
    }

    private static String bytes(long bytes) {
        return NumberFormats.bytes(OptionalLong.of(bytes));
    }

    private static String time(double micros) {
        return micros >= 1e6
                ? String.format(Locale.ROOT, "%,.1f s", micros / 1e6)
                : String.format(Locale.ROOT, "%.3f ms", micros / 1e3);
    }
}
