package io.cubeforest.planner;

import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.template.Node;

/** Estimates the bytes of a compacted store, in whose blocks each column takes the bits that its range needs. */
final class SizeModel {
    private static final double BLOCK_BYTES = 16;
    private static final double COLUMN_BYTES = 10;
    private static final double MEMBER_BYTES = 25;
    private static final double NODE_BYTES = 24;

    private final Statistics statistics;
    private final ValueWidths widths;

    SizeModel(Statistics statistics) {
        this.statistics = statistics;
        this.widths = statistics.widths();
    }

    double bytes(Node node) {
        double cells = statistics.cells(node.determinedMask());
        double block = Math.min(cells, ValueWidths.BLOCK);
        double rows = Math.max(1, (double) widths.rows() / cells);
        double events = Math.max(1, (double) statistics.events() / cells);
        double bits = keyBits(node, cells) + tallyBits(events - 1, block);
        int columns = 2 + node.children().size();
        for (Node child : node.children()) {
            // An end is stored less the entry's number, so only children beyond the first count.
            bits += bits(block * (statistics.cells(child.determinedMask()) / cells - 1));
        }
        for (Measure measure : statistics.cube().measures()) {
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
    double memberBytes() {
        return statistics.cube().levels().stream()
                .filter(level -> level.unit() == null)
                .mapToDouble(level -> statistics.cells(level.determinedMask())
                        * (widths.meanBytes(level)
                                + MEMBER_BYTES
                                + Integer.BYTES * level.parents().size()))
                .sum();
    }

    private double keyBits(Node node, double cells) {
        Node parent = node.parent();
        if (parent == null) {
            return 0;
        }
        Level level = node.level();
        // Keys ascend under one parent, so a block that lies within one spans only a part of them.
        double siblings = cells / statistics.cells(parent.determinedMask());
        return bits(statistics.cells(level.determinedMask()) * Math.min(1, 2 * ValueWidths.BLOCK / siblings));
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
