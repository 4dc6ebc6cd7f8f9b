package io.cubeforest.files.propose;

import io.cubeforest.files.Row;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/** Finds a column that says what happened, where only one of its values is a sale. */
final class EventKinds {
    private static final int KINDS_MAX = 30;
    private static final Set<String> KIND =
            Set.of("type", "event", "eventtype", "eventname", "kind", "action", "eventkind", "detailtype");

    /** The likeliest first. */
    private static final List<String> SALE = List.of(
            "paid",
            "purchase",
            "purchased",
            "sale",
            "sold",
            "succeeded",
            "captured",
            "completed",
            "confirmed",
            "placed",
            "created",
            "create",
            "order",
            "payment");

    private static final Set<String> OTHER_STEP =
            Set.of(("view viewed views click clicked cart added search searched checkout started shipped "
                            + "delivered packed fulfilled created create placed updated confirmed authorized cancelled canceled login signup")
                    .split(" "));
    private static final Set<String> UNPAID = Set.of("failed", "declined", "cancelled", "canceled", "voided", "void");

    /** A condition for {@code source.where}, and why it is there. */
    record Filter(String condition, String reason) {}

    private EventKinds() {}

    /** Returns the condition that leaves one event for each sale. */
    static Optional<Filter> sales(Profile profile) {
        for (ColumnProfile column : profile.columns) {
            boolean tellsKind = KIND.contains(String.join("", column.words.all()))
                    || (profile.sample.isTopic() && isStatus(column) && followsOrders(profile, column));
            if (!tellsKind || column.distinct() > KINDS_MAX) {
                continue;
            }
            List<String> kinds =
                    column.cells.values().stream().map(Row::text).sorted().toList();
            Optional<String> sale = SALE.stream()
                    .flatMap(word ->
                            kinds.stream().filter(kind -> NameHints.of(kind).endsIn(Set.of(word))))
                    .findFirst();
            List<String> others = kinds.stream()
                    .filter(kind -> !sale.equals(Optional.of(kind)))
                    .toList();
            if (sale.isPresent()
                    && (isStatus(column)
                            ? !others.isEmpty()
                            : others.stream()
                                    .anyMatch(kind -> NameHints.of(kind).has(OTHER_STEP)))) {
                return Optional.of(new Filter(
                        name(column) + " = " + literal(sale.get()),
                        "a sale counts once, so these are left out: " + String.join(", ", others)));
            }
        }
        return Optional.empty();
    }

    /** Returns a condition that would leave out the sales that came to nothing. Whether they count is the user's to say. */
    static Optional<Filter> unpaid(Profile profile) {
        for (ColumnProfile column : profile.columns) {
            List<String> unpaid = !isStatus(column)
                    ? List.of()
                    : column.cells.values().stream()
                            .map(Row::text)
                            .filter(value -> UNPAID.contains(value.toLowerCase(Locale.ROOT)))
                            .toList();
            if (!unpaid.isEmpty()) {
                return Optional.of(new Filter(
                        name(column)
                                + unpaid.stream()
                                        .map(EventKinds::literal)
                                        .collect(Collectors.joining(", ", " NOT IN (", ")")),
                        "without this, these count too"));
            }
        }
        return Optional.empty();
    }

    private static boolean isStatus(ColumnProfile column) {
        return column.words.endsIn(Set.of("status")) || column.words.all().equals(List.of("state"));
    }

    /** Tells whether an order is sent again with each new status. */
    private static boolean followsOrders(Profile profile, ColumnProfile status) {
        return profile.columns.stream()
                .filter(column ->
                        column.words.namesOrder() || column.words.all().equals(List.of("id")))
                .map(column -> new Groups(List.of(column), false))
                .anyMatch(orders -> orders.strayShare(status) > 0.5);
    }

    private static String name(ColumnProfile column) {
        return Arrays.stream(column.name.split("\\.", -1))
                .map(part -> part.matches("\\$[a-z]+") ? part : '"' + part.replace("\"", "\"\"") + '"')
                .collect(Collectors.joining("."));
    }

    private static String literal(String text) {
        return "'" + text.replace("'", "''") + "'";
    }
}
