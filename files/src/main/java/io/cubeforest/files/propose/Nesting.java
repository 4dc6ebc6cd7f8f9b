package io.cubeforest.files.propose;

import io.cubeforest.cube.Field;
import io.cubeforest.cube.Source;
import io.cubeforest.formats.event.Outline;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Which list in the records holds the events, and what the fields are called once it does.
 *
 * @param list as {@link Outline} names it, such as {@code orders[].lines[]}; empty if each record is an event
 */
record Nesting(String list) {
    static final Nesting NONE = new Nesting("");

    /**
     * A field as the cube names it.
     *
     * @param label its name within its list, with that of the list if an enclosing record has the name too
     * @param isShared whether it stands outside the list, so that its record's events all have it
     */
    record Column(Field field, String label, boolean isShared) {}

    /** Returns each way to read the records, from whole ones to the innermost list that holds sales. */
    static List<Nesting> candidates(List<Field> outline) {
        List<Nesting> ways = new ArrayList<>(List.of(NONE));
        for (Optional<Nesting> next = NONE.inner(outline);
                next.isPresent();
                next = next.get().inner(outline)) {
            ways.add(next.get());
        }
        return ways;
    }

    private Optional<Nesting> inner(List<Field> outline) {
        boolean wraps = isWrapper(outline);
        return outline.stream()
                .map(Field::name)
                .filter(name -> name.startsWith(list) && name.indexOf(Outline.LIST, list.length()) >= 0)
                .map(name -> new Nesting(
                        name.substring(0, name.indexOf(Outline.LIST, list.length()) + Outline.LIST.length())))
                .distinct()
                .filter(inner -> inner.holdsLines(outline) || (wraps && inner.holdsSales(outline)))
                .max(Comparator.<Nesting, Boolean>comparing(inner -> inner.holdsLines(outline))
                        .thenComparingLong(inner -> inner.own(outline).count()));
    }

    private boolean holdsLines(List<Field> outline) {
        NameHints name = NameHints.of(list.substring(list.lastIndexOf('.') + 1));
        boolean counts = own(outline).anyMatch(field -> field.has(NameHints.QUANTITY));
        boolean priced = own(outline).anyMatch(NameHints::isMoney);
        return !name.has(NameHints.ADJUSTMENT) && (name.endsIn(NameHints.LINES) ? counts || priced : counts && priced);
    }

    private boolean holdsSales(List<Field> outline) {
        return own(outline).anyMatch(field -> field.isMoney() || field.has(NameHints.TIME))
                && !NameHints.of(list).has(NameHints.ADJUSTMENT);
    }

    /** An API's answer has rows in a list, and beside it only such things as their number and the next page. */
    private boolean isWrapper(List<Field> outline) {
        return own(outline).noneMatch(field -> field.isMoney() && !field.isPaging())
                && own(outline).noneMatch(NameHints::namesOrder)
                && (own(outline).noneMatch(NameHints::isMoney)
                        || own(outline).noneMatch(field -> field.has(NameHints.TIME_OF_SALE)));
    }

    /** Returns the names of the fields that are in this list's elements, and in no list below. */
    private Stream<NameHints> own(List<Field> outline) {
        return outline.stream()
                .map(Field::name)
                .filter(name -> listOf(name).equals(list) && !name.endsWith(Outline.LIST + "."))
                .map(name -> NameHints.of(inElement(name)));
    }

    private static String listOf(String name) {
        return name.contains(Outline.LIST)
                ? name.substring(0, name.lastIndexOf(Outline.LIST) + Outline.LIST.length())
                : "";
    }

    private static String inElement(String name) {
        return name.substring(listOf(name).length() + (listOf(name).isEmpty() ? 0 : 1));
    }

    /** Returns the cube file's {@code each}. */
    String each() {
        return list.replace(Outline.LIST, "");
    }

    Source source() {
        return list.isEmpty() ? Source.NONE : Source.NONE.withEach(each());
    }

    /** Returns the fields that an event has. A name that stands at several depths is given in full. */
    List<Column> columns(List<Field> outline) {
        List<Field> reached = outline.stream()
                .filter(field ->
                        list.startsWith(listOf(field.name())) && !field.name().endsWith(Outline.LIST + "."))
                .sorted(Comparator.comparingInt(field -> listOf(field.name()).length()))
                .toList();
        Map<String, Long> uses = reached.stream()
                .collect(Collectors.groupingBy(field -> Field.fold(inElement(field.name())), Collectors.counting()));
        List<Column> columns = new ArrayList<>();
        Set<String> labels = new HashSet<>();
        for (Field field : reached) {
            String name = inElement(field.name());
            Nesting home = new Nesting(listOf(field.name()));
            boolean shared = !home.equals(this);
            if (shared && NameHints.of(name).isPaging() && home.wrapsRows(outline)) {
                continue;
            }
            String label = labels.add(Field.fold(name))
                    ? name
                    : home.each().substring(home.each().lastIndexOf('.') + 1) + "." + name;
            if (uses.getOrDefault(Field.fold(name), 0L) > 1 && !list.isEmpty()) {
                name = home.equals(NONE) ? "$value." + name : home.each() + "." + name;
            }
            columns.add(new Column(new Field(name, field.optional()), label, shared));
        }
        return columns;
    }

    /** Beside rows that have their own times, a "total" counts them. Beside an order's lines it is money. */
    private boolean wrapsRows(List<Field> outline) {
        return isWrapper(outline)
                && inner(outline)
                        .filter(rows -> rows.own(outline).anyMatch(field -> field.has(NameHints.TIME)))
                        .isPresent();
    }

    /** Returns the lists whose fields no event has. */
    List<String> otherLists(List<Field> outline) {
        return outline.stream()
                .map(field -> listOf(field.name()))
                .filter(other -> !list.startsWith(other))
                .map(other -> other.replace(Outline.LIST, ""))
                .distinct()
                .toList();
    }
}
