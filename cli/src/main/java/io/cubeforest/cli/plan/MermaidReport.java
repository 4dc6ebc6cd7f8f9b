package io.cubeforest.cli.plan;

import io.cubeforest.cli.terminal.NumberFormats;
import io.cubeforest.planner.Plan;
import io.cubeforest.template.Node;
import java.util.stream.Collectors;

/** Draws a template as a Mermaid flowchart. As in the paper, spine edges are solid and the others are dashed. */
final class MermaidReport {
    private MermaidReport() {}

    static String of(Plan plan) {
        StringBuilder chart = new StringBuilder("flowchart LR\n  classDef pruned stroke-dasharray: 4 4\n");
        for (Node node : plan.template().nodes()) {
            String size = plan.cells(node).isEmpty()
                    ? ""
                    : "<br>%s cells, %s"
                            .formatted(NumberFormats.count(plan.cells(node)), NumberFormats.bytes(plan.bytes(node)));
            chart.append("  n%s[\"%s%s\"]%s\n"
                    .formatted(node.id(), escape(TextReport.label(node)), size, node.isPruned() ? ":::pruned" : ""));
            Node parent = node.parent();
            if (parent != null) {
                boolean onSpine = plan.template().spineChild(parent).orElse(null) == node;
                chart.append("  n%s %s n%s\n".formatted(parent.id(), onSpine ? "-->" : "-.->", node.id()));
            }
        }
        return chart.toString();
    }

    /** Labels are read as Markdown and HTML, so whatever could be markup becomes an entity. */
    private static String escape(String text) {
        return text.codePoints()
                .mapToObj(c ->
                        Character.isLetterOrDigit(c) || " ()".indexOf(c) >= 0 ? Character.toString(c) : "#" + c + ";")
                .collect(Collectors.joining());
    }
}
