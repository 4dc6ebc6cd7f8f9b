package io.cubeforest.service.functions;

import io.cubeforest.service.types.SqlType;
import java.util.List;
import java.util.stream.Collectors;

/**
 * A routine's name and types. An operator's name is its symbol.
 *
 * @param variadic whether the last parameter may be given any number of times, but at least once
 */
public record Signature(String name, List<SqlType> parameters, boolean variadic, SqlType result) {
    public static Signature of(String name, SqlType result, SqlType... parameters) {
        return new Signature(name, List.of(parameters), false, result);
    }

    public Signature asVariadic() {
        return new Signature(name, parameters, true, result);
    }

    @Override
    public String toString() {
        return parameters.stream()
                .map(SqlType::sqlName)
                .collect(Collectors.joining(", ", name + "(", variadic ? "...)" : ")"));
    }
}
