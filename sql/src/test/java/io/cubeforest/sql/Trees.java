package io.cubeforest.sql;

import io.cubeforest.sql.tree.Expr;
import io.cubeforest.sql.tree.Name;
import java.lang.reflect.RecordComponent;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** Prints a syntax tree briefly, without positions and without what is absent. */
final class Trees {
    private Trees() {}

    static String print(Object node) {
        if (node instanceof Name name) {
            return name.folded();
        }
        if (node instanceof Expr.Literal literal) {
            return literal.value() instanceof String text ? "'" + text + "'" : String.valueOf(literal.value());
        }
        if (node instanceof Expr.Column column && column.qualifiers().isEmpty()) {
            return print(column.name());
        }
        if (node instanceof List<?> list) {
            return list.stream().map(Trees::print).collect(Collectors.joining(" ", "[", "]"));
        }
        if (node instanceof Map<?, ?> map) {
            return new TreeMap<>(map).toString();
        }
        if (!(node instanceof Record)) {
            return String.valueOf(node);
        }
        StringJoiner parts = new StringJoiner(" ", node.getClass().getSimpleName() + "(", ")");
        for (RecordComponent component : node.getClass().getRecordComponents()) {
            Object value = read(component, node);
            boolean absent = value == null
                    || value.equals(List.of())
                    || (value.equals(false) && component.getType().isPrimitive());
            if (!absent && !component.getName().equals("at")) {
                parts.add(value.equals(true) ? component.getName() : print(value));
            }
        }
        return parts.toString();
    }

    private static Object read(RecordComponent component, Object node) {
        try {
            return component.getAccessor().invoke(node);
        } catch (ReflectiveOperationException e) {
            throw new LinkageError(component.getName(), e);
        }
    }
}
