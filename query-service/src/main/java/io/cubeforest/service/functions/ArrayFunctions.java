package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.ANYARRAY;
import static io.cubeforest.service.types.SqlType.ANYELEMENT;
import static io.cubeforest.service.types.SqlType.BOOL;
import static io.cubeforest.service.types.SqlType.INT4;
import static io.cubeforest.service.types.SqlType.TEXT;
import static io.cubeforest.service.types.SqlType.TEXT_ARRAY;

import io.cubeforest.service.types.SqlType;
import io.cubeforest.service.types.TextOutput;
import io.cubeforest.service.types.Values;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** The operators and functions of arrays, which have one dimension that starts at 1. */
final class ArrayFunctions {
    private ArrayFunctions() {}

    static void addTo(Routines routines) {
        routines.add("cardinality", INT4, call -> (long) call.array(0).size(), ANYARRAY);
        routines.add("array_lower", INT4, call -> hasDimension(call) ? 1L : null, ANYARRAY, INT4);
        for (String name : List.of("array_length", "array_upper")) {
            routines.add(
                    name,
                    INT4,
                    call -> hasDimension(call) ? Long.valueOf(call.array(0).size()) : null,
                    ANYARRAY,
                    INT4);
        }
        routines.addSet("unnest", ANYELEMENT, call -> call.array(0).stream(), ANYARRAY);
        routines.addSet(
                "generate_subscripts",
                INT4,
                call -> LongStream.rangeClosed(
                                1, hasDimension(call) ? call.array(0).size() : 0)
                        .boxed(),
                ANYARRAY,
                INT4);
        for (String name : List.of("||", "array_cat")) {
            routines.addNullable(name, ANYARRAY, ArrayFunctions::concatenate, ANYARRAY, ANYARRAY);
        }
        for (String name : List.of("||", "array_append")) {
            routines.addNullable(name, ANYARRAY, ArrayFunctions::concatenate, ANYARRAY, ANYELEMENT);
        }
        for (String name : List.of("||", "array_prepend")) {
            routines.addNullable(name, ANYARRAY, ArrayFunctions::concatenate, ANYELEMENT, ANYARRAY);
        }
        addSearches(routines);
        for (List<SqlType> parameters : List.of(List.of(ANYARRAY, TEXT), List.of(ANYARRAY, TEXT, TEXT))) {
            routines.add(new Scalar(
                    new Signature("array_to_string", parameters, false, TEXT), false, true, ArrayFunctions::join));
        }
        routines.addNullable("string_to_array", TEXT_ARRAY, ArrayFunctions::split, TEXT, TEXT);
        routines.addNullable("string_to_array", TEXT_ARRAY, ArrayFunctions::split, TEXT, TEXT, TEXT);
    }

    private static void addSearches(Routines routines) {
        routines.add("@>", BOOL, call -> call.array(1).stream().allMatch(isIn(call.array(0))), ANYARRAY, ANYARRAY);
        routines.add("<@", BOOL, call -> call.array(0).stream().allMatch(isIn(call.array(1))), ANYARRAY, ANYARRAY);
        routines.add("&&", BOOL, call -> call.array(0).stream().anyMatch(isIn(call.array(1))), ANYARRAY, ANYARRAY);
        routines.addNullable(
                "array_position",
                INT4,
                call -> {
                    int index = call.nullable(0) == null
                            ? -1
                            : call.array(0).stream().map(Values::key).toList().indexOf(Values.key(call.nullable(1)));
                    return index < 0 ? null : index + 1L;
                },
                ANYARRAY,
                ANYELEMENT);
        routines.addNullable(
                "array_remove",
                ANYARRAY,
                call -> call.nullable(0) == null
                        ? null
                        : call.array(0).stream()
                                .filter(element -> Values.compare(element, call.nullable(1)) != 0)
                                .toList(),
                ANYARRAY,
                ANYELEMENT);
    }

    private static boolean hasDimension(Arguments call) {
        return call.integer(1) == 1 && !call.array(0).isEmpty();
    }

    private static Predicate<@Nullable Object> isIn(List<?> array) {
        Set<@Nullable Object> keys = new HashSet<>();
        array.forEach(element -> keys.add(Values.key(element)));
        return value -> value != null && keys.contains(Values.key(value));
    }

    /** A null array counts as empty, unless both are null. */
    private static @Nullable List<@Nullable Object> concatenate(Arguments call) {
        List<@Nullable Object> elements = new ArrayList<>();
        boolean any = false;
        for (int i = 0; i < 2; i++) {
            if (!call.type(i).isArray() || call.nullable(i) != null) {
                elements.addAll(call.type(i).isArray() ? call.array(i) : Collections.singletonList(call.nullable(i)));
                any = true;
            }
        }
        return any ? elements : null;
    }

    private static @Nullable String join(Arguments call) {
        if (call.nullable(0) == null || call.nullable(1) == null) {
            return null;
        }
        String forNull = call.count() == 3 ? (String) call.nullable(2) : null;
        List<@Nullable String> texts = new ArrayList<>();
        for (Object element : call.array(0)) {
            texts.add(element == null ? forNull : TextOutput.format(call.type(0).element(), element, call.session()));
        }
        return Concatenation.join(call.text(1), texts);
    }

    /** A null separator splits between all characters. */
    private static @Nullable List<?> split(Arguments call) {
        if (call.nullable(0) == null) {
            return null;
        }
        List<String> parts = call.nullable(1) == null || call.text(0).isEmpty()
                ? call.text(0).codePoints().mapToObj(Character::toString).toList()
                : TextFunctions.split(call.text(0), call.text(1));
        return parts.stream()
                .map(part -> call.count() == 3 && part.equals(call.nullable(2)) ? null : part)
                .toList();
    }
}
