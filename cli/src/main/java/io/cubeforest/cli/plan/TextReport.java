package io.cubeforest.cli.plan;

import io.cubeforest.cli.terminal.NumberFormats;
import io.cubeforest.cli.terminal.Wording;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Dimension;
import io.cubeforest.planner.Plan;
import io.cubeforest.planner.Planner;
import io.cubeforest.template.Node;
import io.cubeforest.template.Template;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** Shows a report to a person: the template as a tree, its costs, the trade-off and the forest section. */
final class TextReport {
    private TextReport() {}

    static String of(Report report) {
        List<String> lines = new ArrayList<>();
        Plan plan = report.plan();
        if (plan == null) {
            lines.add("The full forest has %s nodes and %s leaves, and a store takes at most %s nodes."
                    .formatted(
                            Wording.count(Planner.fullNodes(report.cube())),
                            Wording.count(Planner.fullLeaves(report.cube())),
                            Wording.count(Template.NODES_MAX)));
            lines.add(
                    report.tradeOff().isEmpty()
                            ? "By the fanouts known, no pruning fits. Give a larger --sample, or list the paths that you query under forest.trees."
                            : "Choose a search cost below for --max-search-cost, or list the paths that you query under forest.trees.");
        } else {
            List<List<String>> rows = new ArrayList<>(List.of(List.of("node", "cells", "bytes")));
            draw(plan, plan.template().total(), "", "", rows);
            lines.addAll(NumberFormats.table(rows, 0));
            lines.addAll(List.of("", "━━ continues a spine, ── starts one", ""));
            lines.addAll(summary(report, plan));
        }
        if (!report.tradeOff().isEmpty()) {
            lines.addAll(List.of("", "The cheapest forest for each --max-search-cost:"));
            lines.addAll(tradeOff(report.tradeOff()));
        }
        return String.join("\n", lines) + "\n" + (plan == null ? "" : "\n" + CubeFile.format(plan.forest()));
    }

    private static void draw(Plan plan, Node node, String edge, String indent, List<List<String>> rows) {
        rows.add(List.of(
                edge + label(node), NumberFormats.count(plan.cells(node)), NumberFormats.bytes(plan.bytes(node))));
        Node onSpine = plan.template().spineChild(node).orElse(null);
        for (Node child : node.children()) {
            boolean last = child.childIndex() == node.children().size() - 1;
            String branch = child == onSpine ? (last ? "┕━━ " : "┝━━ ") : (last ? "└── " : "├── ");
            draw(plan, child, indent + branch, indent + (last ? "    " : "│   "), rows);
        }
    }

    static String label(Node node) {
        return node.parent() == null
                ? "total"
                : node.level().name() + (node.isPartial() ? " +" : "") + (node.isPruned() ? " (pruned)" : "");
    }

    private static List<String> summary(Report report, Plan plan) {
        Template template = plan.template();
        long events = report.statistics().events();
        return List.of(
                "nodes         %s with the total, of the full forest's %s"
                        .formatted(
                                Wording.count(template.nodes().size()),
                                Wording.count(Planner.fullNodes(report.cube()))),
                "leaves        " + Wording.count(template.leaves().size()),
                "search cost   " + searchCost(plan),
                "update cost   %s %s".formatted(NumberFormats.cost(plan.updateCost()), updateUnit(report)),
                events == 0
                        ? "size          unknown; measure events with --sample, --topic or --store"
                        : "size          about %s compacted, for the %s events measured"
                                .formatted(NumberFormats.bytes(plan.bytes()), Wording.count(events)));
    }

    private static String searchCost(Plan plan) {
        if (!plan.forest().trees().isEmpty()) {
            return "not bounded: a hand-written forest answers only the queries that its paths cover";
        }
        if (plan.searchCost().isEmpty()) {
            return "unknown, since it depends on fanouts that have not been measured";
        }
        long cost = plan.searchCost().getAsLong();
        return "a point query reads at most %s %s in a segment"
                .formatted(Wording.count(cost), cost == 1 ? "entry" : "entries");
    }

    private static String updateUnit(Report report) {
        String batches = " for each event, in %sbatches of %s"
                .formatted(
                        report.statistics().events() == 0 ? "assumed " : "",
                        Wording.count(report.statistics().batchSize()));
        return switch (report.model()) {
            case ENTRIES -> "entries" + batches;
            case LEAVES -> "leaf entries" + batches;
            case SORTING -> "leaf entries and sorting" + batches;
            case SINGLE -> "leaf entries for a single event";
        };
    }

    private static List<String> tradeOff(List<Plan> plans) {
        List<List<String>> rows =
                new ArrayList<>(List.of(List.of("search cost", "nodes", "leaves", "update cost", "size", "order")));
        for (Plan plan : plans) {
            rows.add(List.of(
                    NumberFormats.count(plan.searchCost()),
                    Wording.count(plan.template().nodes().size()),
                    Wording.count(plan.template().leaves().size()),
                    NumberFormats.cost(plan.updateCost()),
                    NumberFormats.bytes(plan.bytes()),
                    plan.forest().order().stream().map(Dimension::name).collect(Collectors.joining(", "))));
        }
        return NumberFormats.table(rows, 5);
    }
}
