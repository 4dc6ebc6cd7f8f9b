package io.cubeforest.files.propose;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Writes the {@code source} section of a proposed cube file, with the reason for each key. */
final class SourceWriter {
    private SourceWriter() {}

    /** Returns no lines if the records are events as they stand. */
    static List<String> lines(ColumnRoles roles, EventKinds.@Nullable Filter sales) {
        Profile profile = roles.profile;
        Orders orders = roles.orders;
        List<String> lines = new ArrayList<>();
        profile.sample.changes().ifPresent(changes -> lines.addAll(changes.sourceLines()));
        if (!profile.nesting.list().isEmpty()) {
            lines.add(key("each", Yaml.scalar(profile.nesting.each()), "each element of this list is an event"));
        }
        if (sales != null) {
            lines.add(key("where", Yaml.scalar(sales.condition()), sales.reason()));
        }
        if (!roles.nulls.isEmpty()) {
            lines.add(key(
                    "nulls", Yaml.list(List.copyOf(roles.nulls)), "these stand where a number or a date is missing"));
        }
        if (!orders.key().isEmpty() && !(roles.once.isEmpty() && orders.fill().isEmpty())) {
            lines.add(key("group", Yaml.fields(orders.key()), "the rows that share this are the lines of one order"));
        }
        if (!orders.fill().isEmpty()) {
            lines.add("  "
                    + Yaml.comment("Only an order's first line has these, so its other lines take them from there."));
            lines.add(key("fill", Yaml.fields(orders.fill()), ""));
        }
        if (!roles.once.isEmpty()) {
            lines.add(
                    "  "
                            + Yaml.comment(
                                    "These are amounts of a whole order. They count on its first line, so do not split them by product."));
            lines.add(key("once", Yaml.fields(roles.once), ""));
        }
        if (orders.unique() != null) {
            lines.add(
                    "  "
                            + Yaml.comment(
                                    "No order was seen with a second row, which might repeat its total. If one has, a load stops."));
            lines.add(key("unique", Yaml.fields(List.of(orders.unique())), ""));
        }
        boolean hasKeys = !lines.isEmpty();
        if (sales == null) {
            EventKinds.unpaid(profile)
                    .ifPresent(unpaid -> lines.add((hasKeys ? "  # " : "#   ")
                            + key("where", Yaml.scalar(unpaid.condition()), unpaid.reason())
                                    .strip()));
        }
        if (!lines.isEmpty()) {
            lines.addAll(0, List.of("", hasKeys ? "source:" : "# source:"));
        }
        return lines;
    }

    private static String key(String name, String value, String reason) {
        return "  " + name + ": " + value + Yaml.note(reason);
    }
}
