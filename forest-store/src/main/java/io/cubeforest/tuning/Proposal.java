package io.cubeforest.tuning;

import io.cubeforest.cube.Cube;
import java.util.List;

/**
 * The best forest that was found for a workload, beside the store's own.
 *
 * @param cube the store's cube with that forest
 * @param nodes those of either forest
 * @param eventBytes the size of the events and members alone
 */
public record Proposal(
        Cube cube,
        Forecast current,
        Forecast proposed,
        List<NodeForecast> nodes,
        List<QuestionForecast> questions,
        long eventBytes) {
    public Proposal {
        nodes = List.copyOf(nodes);
        questions = List.copyOf(questions);
    }

    /**
     * What the cost model expects of a forest.
     *
     * @param bytes the whole store's, once compacted
     * @param updateCost the work for each event, in entries written
     * @param queryMicros the time for the whole workload
     */
    public record Forecast(long bytes, double updateCost, double queryMicros) {}

    /** What a proposal does with a node. */
    public enum Change {
        ADDED,
        KEPT,
        DROPPED
    }

    /** A node, and how many of the workload's reads end at it or pass through it: under the proposal, or else today. */
    public record NodeForecast(String path, Change change, long entries, long bytes, double reads) {}

    /** The expected time for one read of a question, and its path under the proposal, which may be a scan. */
    public record QuestionForecast(Question question, double currentMicros, double proposedMicros, String path) {}

    public boolean changesAnything() {
        return nodes.stream().anyMatch(node -> node.change() != Change.KEPT);
    }

    /** Returns how many times as fast the workload is expected to be. */
    public double gain() {
        return proposed.queryMicros() == 0 ? 1 : current.queryMicros() / proposed.queryMicros();
    }
}
