package io.cubeforest.cli.plan;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.cubeforest.cube.CubeFile;
import io.cubeforest.cube.Level;
import io.cubeforest.planner.Plan;
import io.cubeforest.planner.Planner;
import io.cubeforest.planner.Statistics;
import io.cubeforest.template.Node;
import java.util.Locale;
import java.util.OptionalLong;

/** Shows a report to a script, as one line of JSON. What is unknown is null. */
final class JsonReport {
    private JsonReport() {}

    static String of(Report report) {
        Statistics statistics = report.statistics();
        Plan plan = report.plan();
        ObjectNode json =
                JsonNodeFactory.instance.objectNode().put("cube", report.cube().name());
        if (plan == null) {
            json.put("nodes", Planner.fullNodes(report.cube())).put("leaves", Planner.fullLeaves(report.cube()));
        } else {
            putCosts(json, plan);
        }
        json.put("fits", plan != null)
                .put("full_nodes", Planner.fullNodes(report.cube()))
                .put("update_model", report.model().name().toLowerCase(Locale.ROOT))
                .put("events", statistics.events())
                .put("batch_size", statistics.batchSize());
        ArrayNode fanouts = json.putArray("fanouts");
        for (Level level : report.cube().levels()) {
            for (Level parent : level.parents()) {
                put(
                        fanouts.addObject().put("from", parent.name()).put("to", level.name()),
                        "most",
                        statistics.fanout(parent, level));
            }
        }
        ArrayNode tradeOff = json.putArray("trade_off");
        report.tradeOff().forEach(other -> putCosts(tradeOff.addObject(), other));
        if (plan != null) {
            putTemplate(json.putArray("template"), plan);
        }
        return json + "\n";
    }

    private static void putCosts(ObjectNode json, Plan plan) {
        json.put("nodes", plan.template().nodes().size())
                .put("leaves", plan.template().leaves().size());
        put(json, "search_cost", plan.searchCost());
        json.put("update_cost", plan.updateCost());
        put(json, "cells", plan.cells());
        put(json, "bytes", plan.bytes());
        json.put("forest", CubeFile.format(plan.forest()));
    }

    private static void putTemplate(ArrayNode template, Plan plan) {
        for (Node node : plan.template().nodes()) {
            Node parent = node.parent();
            ObjectNode json = template.addObject()
                    .put("path", node.toString())
                    .put("parent", parent == null ? null : Integer.valueOf(parent.id()))
                    .put(
                            "on_spine",
                            parent != null && plan.template().spineChild(parent).orElse(null) == node)
                    .put("pruned", node.isPruned())
                    .put("leaf", node.isLeaf());
            put(json, "cells", plan.cells(node));
            put(json, "bytes", plan.bytes(node));
        }
    }

    private static void put(ObjectNode json, String key, OptionalLong value) {
        json.put(key, value.isPresent() ? Long.valueOf(value.getAsLong()) : null);
    }
}
