package io.cubeforest.internal.size;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.template.Node;
import java.util.function.LongToDoubleFunction;

/** Estimates the bytes of a compacted store, in whose blocks each column takes the bits that its range needs. */
public final class SizeModel {
    private static final double BLOCK_BYTES = 16;
    private static final double COLUMN_BYTES = 10;
    private static final double MEMBER_BYTES = 25;
    private static final double NODE_BYTES = 24;

    private final Cube cube;
    private final ValueWidths widths;
    private final double allEvents;
    private final double allRows;
    private final LongToDoubleFunction entries;

    /**
     * @param rows how many rows like those that {@code widths} has seen make up the events
     * @param entries gives a node's entries from its {@link Node#determinedMask}
     */
    public SizeModel(Cube cube, ValueWidths widths, long events, long rows, LongToDoubleFunction entries) {
        this.cube = cube;
        this.widths = widths;
        this.allEvents = (double) events;
        this.allRows = (double) rows;
        this.entries = entries;
    }

    public double bytes(Node node) {
        return bytes(
                node.determinedMask(),
                node.parent() == null
                        ? 0
                        : keyBits(node.determinedMask(), node.parent().determinedMask(), node.level()),
                node.children().stream().mapToLong(Node::determinedMask).toArray());
    }

    /** Returns the bytes of a node that adds a level to its parent and has no children, and of its ends in that parent. */
    public double leafBytes(long parent, Level level) {
        long node = parent | level.determinedMask();
        return bytes(node, keyBits(node, parent, level)) + bytes(parent, 0, node) - bytes(parent, 0);
    }

    private double bytes(long node, double keyBits, long... children) {
        double cells = entries.applyAsDouble(node);
        double block = Math.min(cells, ValueWidths.BLOCK);
        double rows = Math.max(1, allRows / cells);
        double events = Math.max(1, allEvents / cells);
        double bits = keyBits + tallyBits(events - 1, block);
        int columns = 2 + children.length;
        for (long child : children) {
            // An end is stored less the entry's number, so only children beyond the first count.
            bits += bits(block * (entries.applyAsDouble(child) / cells - 1));
        }
        for (Measure measure : cube.measures()) {
            double range = widths.blockRange(measure) * Math.sqrt(rows);
            int extremes = (measure.keepsMin() ? 1 : 0) + (measure.keepsMax() ? 1 : 0);
            // Sums differ through their values, and through how many values they hold.
            bits += bits(range + 2 * Math.abs(widths.mean(measure)) * (rows - 1))
                    + extremes * bits(widths.blockRange(measure))
                    + tallyBits(widths.nullShare(measure) * events, block);
            columns += 1 + extremes;
        }
        return NODE_BYTES
                + cells * bits / Byte.SIZE
                + Math.ceil(cells / ValueWidths.BLOCK) * (BLOCK_BYTES + columns * COLUMN_BYTES);
    }

    /** Returns the bytes of the dictionaries, which are the same under any forest. */
    public double memberBytes() {
        return cube.levels().stream()
                .filter(level -> level.unit() == null)
                .mapToDouble(level -> entries.applyAsDouble(level.determinedMask())
                        * (widths.meanBytes(level)
                                + MEMBER_BYTES
                                + Integer.BYTES * level.parents().size()))
                .sum();
    }

    private double keyBits(long node, long parent, Level level) {
        // Keys ascend under one parent, so a block that lies within one spans only a part of them.
        double siblings = entries.applyAsDouble(node) / entries.applyAsDouble(parent);
        return bits(entries.applyAsDouble(level.determinedMask()) * Math.min(1, 2 * ValueWidths.BLOCK / siblings));
    }

    /** Returns the bits of a column of small counts with this mean, which are none in a block of zeros. */
    private static double tallyBits(double mean, double block) {
        return -Math.expm1(-mean * block) * bits(1 + 4 * mean + 2 * Math.sqrt(mean));
    }

    /** A width is rounded up to whole bits, by half a bit on average. */
    private static double bits(double range) {
        return range < 1 ? 0 : Math.min(Long.SIZE, Math.log(range + 1) / Math.log(2) + 0.5);
    }
}
