package io.cubeforest.formats.event;

import io.cubeforest.cube.Field;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** What a record has, for proposing a cube. */
public interface Outline {
    /** Follows the name of a list. */
    String LIST = "[]";

    /** Follows the name of an amount of money, which is a single value and yet has this field. */
    String CURRENCY = ".currency_code";

    /**
     * Returns the names of the single values, such as {@code shop.city} and {@code lines[].price}. A list whose
     * elements have no fields is there as {@code tags[].}, and so is a map whose keys are unknown.
     */
    List<String> outline();

    /** Tells whether the {@link #outline} names all that the record holds, with no list, bytes or unnamed null beside it. */
    default boolean hasAllValues() {
        return false;
    }

    /** Returns names without those that have fields or elements in another record, since no cube could read them. */
    static List<String> withoutMixed(Collection<String> names) {
        Set<String> outer = new HashSet<>();
        for (String whole : names) {
            String name = whole.endsWith(CURRENCY) ? whole.substring(0, whole.length() - CURRENCY.length()) : whole;
            for (int dot = name.indexOf('.'); dot >= 0; dot = name.indexOf('.', dot + 1)) {
                outer.add(name.substring(0, name.startsWith(LIST, dot - LIST.length()) ? dot - LIST.length() : dot));
            }
        }
        return names.stream().filter(name -> !outer.contains(name)).toList();
    }

    /** Returns the fields of several outlines, of which those that some lack are optional. A name that one has twice stays twice. */
    static List<Field> merge(Collection<List<String>> outlines) {
        List<String> names = new ArrayList<>();
        Map<String, Integer> outlinesWith = new HashMap<>();
        for (List<String> outline : outlines) {
            outline.stream()
                    .filter(name -> !outlinesWith.containsKey(Field.fold(name)))
                    .forEach(names::add);
            outline.stream().map(Field::fold).distinct().forEach(name -> outlinesWith.merge(name, 1, Integer::sum));
        }
        return names.stream()
                .map(name -> new Field(name, outlinesWith.getOrDefault(Field.fold(name), 0) < outlines.size()))
                .toList();
    }
}
