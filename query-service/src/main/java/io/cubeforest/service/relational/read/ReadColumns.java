package io.cubeforest.service.relational.read;

import static java.util.Objects.requireNonNull;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Measure;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Scan;
import io.cubeforest.rollup.Groups;
import io.cubeforest.rollup.ReadHints;
import io.cubeforest.service.relational.algebra.CubeRead;
import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.relational.exec.Execution;
import io.cubeforest.service.relational.schema.CubeTable;
import io.cubeforest.service.relational.schema.Field;
import io.cubeforest.service.types.SqlType;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.jspecify.annotations.Nullable;

/** What a read asks of each group or event, and how its row is made from the store's answer. */
final class ReadColumns {
    @FunctionalInterface
    private interface Decoder {
        @Nullable
        Object of(Groups groups, int group);
    }

    private final Cube cube;
    private final List<Decoder> decoders = new ArrayList<>();
    private final List<RexNode> keys = new ArrayList<>();
    private final List<RexNode> totals = new ArrayList<>();
    private final Set<RexNode> extremes = new HashSet<>();
    private final Set<String> minima = new HashSet<>();
    private final Set<String> maxima = new HashSet<>();
    private final List<Function<Execution, Expression>> formulas;
    private final List<Field> fields;

    final List<String> keyNames;

    /** The totalled measures, as a roll-up asks for them. */
    final List<String> measureNames;

    /** What the forest lacks, as the start of a sentence, or null if it has all. */
    private @Nullable String lacking;

    ReadColumns(CubeRead.Request request, RestrictionCompiler compiler) {
        this.cube = request.cube();
        this.fields = CubeTable.fields(cube);
        request.columns().forEach(column -> decoders.add(column instanceof RexInputRef key ? key(key) : total(column)));
        this.formulas = totals.stream().map(compiler::formula).toList();
        this.keyNames = keys.stream().map(this::names).toList();
        this.measureNames = totals.stream().map(this::names).toList();
    }

    @Nullable
    String lacking() {
        return lacking;
    }

    ReadHints hints() {
        return new ReadHints(minima, maxima, null);
    }

    List<Expression> keyExpressions() {
        return keyNames.stream().map(Expression::column).toList();
    }

    List<Scan.Total> scanTotals(Execution run) {
        return IntStream.range(0, totals.size())
                .mapToObj(i -> new Scan.Total(formulas.get(i).apply(run), extremes.contains(totals.get(i))))
                .toList();
    }

    @Nullable
    Object[] row(Groups groups, int group) {
        @Nullable Object[] row = new Object[decoders.size()];
        for (int i = 0; i < row.length; i++) {
            row[i] = decoders.get(i).of(groups, group);
        }
        return row;
    }

    private Decoder key(RexInputRef column) {
        if (column.getIndex() >= cube.levels().size()) {
            lacking = "the statement needs the single values of '" + names(column) + "'";
        }
        int position = Terms.register(keys, column);
        SqlType type = Terms.type(column);
        return (groups, group) -> StoreValues.toSql(type, groups.value(group, position));
    }

    private Decoder total(RexNode total) {
        RexNode value = Terms.operands(total).get(0);
        if (!Terms.readsRow(value)) {
            return Groups::count;
        }
        Operation.Total kind = (Operation.Total) requireNonNull(Terms.operation(total));
        Measure measure =
                value instanceof RexInputRef ? cube.findMeasure(names(value)).orElse(null) : null;
        if (measure == null) {
            lacking = "the statement needs the single values of '" + names(value) + "'";
        } else if (kind == Operation.Total.MIN
                ? !measure.keepsMin()
                : kind == Operation.Total.MAX && !measure.keepsMax()) {
            lacking = "the measure's 'aggregates' lack %s(%s), so the statement needs its single values"
                    .formatted(kind.name().toLowerCase(Locale.ROOT), measure);
        }
        if (kind == Operation.Total.MIN || kind == Operation.Total.MAX) {
            extremes.add(value);
            (kind == Operation.Total.MIN ? minima : maxima).add(names(value));
        }
        int position = Terms.register(totals, value);
        SqlType type = Terms.type(total);
        return switch (kind) {
            case COUNT -> (groups, group) -> groups.count(group, position);
            case SUM -> (groups, group) -> groups.sum(group, position);
            case MIN -> (groups, group) -> StoreValues.toSql(type, groups.min(group, position));
            case MAX -> (groups, group) -> StoreValues.toSql(type, groups.max(group, position));
        };
    }

    private String names(RexNode value) {
        return Terms.columnsRead(value).asList().stream()
                .map(column -> fields.get(column).name())
                .collect(Collectors.joining("' and '"));
    }
}
