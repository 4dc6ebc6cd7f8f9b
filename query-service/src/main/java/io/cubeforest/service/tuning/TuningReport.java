package io.cubeforest.service.tuning;

import io.cubeforest.tuning.Proposal;
import io.cubeforest.tuning.Proposal.Forecast;
import io.cubeforest.tuning.Proposal.NodeForecast;
import io.cubeforest.tuning.Workload;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The recorded questions, and the forest that is proposed for them.
 *
 * @param questions from the one that took the most time in all
 * @param proposal null if none was asked for, or if there is nothing to tune for
 */
public record TuningReport(List<Asked> questions, @Nullable Advice proposal) {
    /** The reads of one shape. It has an estimate if it was tuned for. */
    public record Asked(
            String shape,
            double count,
            double meanMicros,
            @Nullable Estimate estimate) {}

    /** The cost model's time for one read, and its path under the proposal. */
    public record Estimate(double currentMicros, double proposedMicros, String path) {
        Estimate slowerOf(Estimate other) {
            return new Estimate(
                    Math.max(currentMicros, other.currentMicros),
                    Math.max(proposedMicros, other.proposedMicros),
                    proposedMicros >= other.proposedMicros ? path : other.path);
        }
    }

    /**
     * A {@link Proposal} of one store, or those of all shards together.
     *
     * @param handWritten whether the forest that it would replace was written by hand
     * @param applied whether the store has been switched to it
     */
    public record Advice(
            Forecast current,
            Forecast proposed,
            List<NodeForecast> nodes,
            long eventBytes,
            boolean handWritten,
            boolean applied) {
        public List<NodeForecast> nodes(Proposal.Change change) {
            return nodes.stream().filter(node -> node.change() == change).toList();
        }

        public boolean changesAnything() {
            return nodes(Proposal.Change.KEPT).size() < nodes.size();
        }

        /** Shards answer side by side, so their sizes add up, and their times and reads do not. */
        Advice beside(Advice other) {
            Map<String, NodeForecast> merged = new LinkedHashMap<>();
            Stream.concat(nodes.stream(), other.nodes.stream())
                    .forEach(node -> merged.merge(node.change() + node.path(), node, Advice::beside));
            return new Advice(
                    beside(current, other.current),
                    beside(proposed, other.proposed),
                    List.copyOf(merged.values()),
                    eventBytes + other.eventBytes,
                    handWritten || other.handWritten,
                    applied || other.applied);
        }

        private static Forecast beside(Forecast one, Forecast other) {
            return new Forecast(
                    one.bytes() + other.bytes(),
                    Math.max(one.updateCost(), other.updateCost()),
                    Math.max(one.queryMicros(), other.queryMicros()));
        }

        private static NodeForecast beside(NodeForecast one, NodeForecast other) {
            return new NodeForecast(
                    one.path(),
                    one.change(),
                    one.entries() + other.entries(),
                    one.bytes() + other.bytes(),
                    Math.max(one.reads(), other.reads()));
        }
    }

    /** Returns a report of the questions alone. */
    public static TuningReport of(Workload workload) {
        return of(workload, Map.of(), null);
    }

    static TuningReport of(Workload workload, Proposal proposal, boolean handWritten, boolean applied) {
        Map<String, Estimate> estimates = new HashMap<>();
        proposal.questions()
                .forEach(forecast -> estimates.put(
                        forecast.question().shape(),
                        new Estimate(forecast.currentMicros(), forecast.proposedMicros(), forecast.path())));
        return of(
                workload,
                estimates,
                new Advice(
                        proposal.current(),
                        proposal.proposed(),
                        proposal.nodes(),
                        proposal.eventBytes(),
                        handWritten,
                        applied));
    }

    /** Returns one report for the shards of a cluster, each of which was tuned for this workload. */
    public static TuningReport ofShards(Workload workload, List<TuningReport> shards) {
        Map<String, Estimate> estimates = new HashMap<>();
        for (TuningReport shard : shards) {
            for (Asked question : shard.questions) {
                if (question.estimate != null) {
                    estimates.merge(question.shape, question.estimate, Estimate::slowerOf);
                }
            }
        }
        return of(
                workload,
                estimates,
                shards.stream()
                        .flatMap(shard -> Stream.ofNullable(shard.proposal))
                        .reduce((one, other) -> one.beside(other))
                        .orElse(null));
    }

    private static TuningReport of(Workload workload, Map<String, Estimate> estimates, @Nullable Advice proposal) {
        return new TuningReport(
                workload.questions().stream()
                        .map(question -> new Asked(
                                question.shape(),
                                question.count(),
                                question.meanMicros(),
                                estimates.get(question.shape())))
                        .toList(),
                proposal);
    }
}
