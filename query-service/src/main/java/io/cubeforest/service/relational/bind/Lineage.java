package io.cubeforest.service.relational.bind;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Measure;
import io.cubeforest.service.functions.Functions;
import io.cubeforest.service.functions.Scalar;
import io.cubeforest.service.relational.algebra.Algebra;
import io.cubeforest.service.relational.algebra.CubeScan;
import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.types.SqlType;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.Sort;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.rex.RexUtil;
import org.jspecify.annotations.Nullable;

/** Follows columns down to the cube's, and brings a measure's currency up beside them. */
record Lineage(Algebra algebra, Measure money) {
    /** Stands for any column that is not the cube's, or cannot be followed. No column has this name. */
    static final String ELSEWHERE = "/";

    /** The function that passes on its first argument, once the others have been checked. */
    static final String CHECK = "one_currency";

    static Optional<Cube> cubeOf(RelNode relation) {
        return relation instanceof CubeScan scan
                ? Optional.of(scan.cube())
                : relation.getInputs().stream()
                        .flatMap(input -> cubeOf(input).stream())
                        .findFirst();
    }

    /** Returns the measure of which a value is the value for a single event, as it stands. */
    static Optional<Measure> measureIn(RelNode rows, RexNode value) {
        if (Terms.operation(value) instanceof Operation.Cast) {
            return measureIn(rows, Terms.operands(value).get(0));
        }
        if (!(value instanceof RexInputRef column)) {
            return Optional.empty();
        }
        if (rows instanceof CubeScan scan) {
            return scan.cube().findMeasure(scan.cube().columns().get(column.getIndex()));
        }
        if (rows instanceof Project project) {
            return measureIn(project.getInput(), project.getProjects().get(column.getIndex()));
        }
        if (rows instanceof Join join && column.getIndex() >= width(join.getLeft())) {
            return measureIn(join.getRight(), RexUtil.shift(value, -width(join.getLeft())));
        }
        return keepsColumns(rows) || rows instanceof Join ? measureIn(rows.getInput(0), value) : Optional.empty();
    }

    /** Returns the names of the cube's columns that some values are computed from. */
    static Set<String> of(RelNode rows, List<RexNode> values) {
        Set<String> names = new HashSet<>();
        List<RexNode> columns = columnsRead(rows, values);
        if (columns.isEmpty()) {
            return names;
        }
        if (rows instanceof CubeScan scan) {
            columns.forEach(column -> names.add(scan.cube().columns().get(((RexInputRef) column).getIndex())));
        } else if (rows instanceof Project || rows instanceof Aggregate) {
            names.addAll(of(rows.getInput(0), below(rows, columns)));
        } else if (rows instanceof Join join) {
            names.addAll(of(join.getLeft(), side(join, columns, true)));
            names.addAll(of(join.getRight(), side(join, columns, false)));
        } else if (keepsColumns(rows)) {
            rows.getInputs().forEach(input -> names.addAll(of(input, columns)));
        } else {
            names.add(ELSEWHERE);
        }
        return names;
    }

    /** Returns rows with one more column, the currency of the money in these values, or null if it cannot be had. */
    @Nullable
    RelNode withCurrency(RelNode rows, List<RexNode> values) {
        List<RexNode> columns = columnsRead(rows, values);
        if (rows instanceof CubeScan scan) {
            RexNode level = Terms.columns(scan)
                    .get(scan.cube()
                            .columns()
                            .indexOf(money.currency().orElseThrow().name()));
            RexNode text = Terms.type(level) == SqlType.TEXT
                    ? level
                    : Terms.call(new Operation.Cast(List.of()), SqlType.TEXT, level);
            Scalar lower = (Scalar) Functions.STANDARD.function("lower", List.of(SqlType.TEXT));
            return algebra.project(
                    scan, plus(Terms.columns(scan), Terms.call(new Operation.Call(lower), SqlType.TEXT, text)));
        }
        if (rows instanceof Join join) {
            return withCurrency(join, columns);
        }
        List<RelNode> inputs = new ArrayList<>();
        for (RelNode input : rows.getInputs()) {
            RelNode wider = withCurrency(input, keepsColumns(rows) ? columns : below(rows, columns));
            if (wider == null) {
                return null;
            }
            inputs.add(wider);
        }
        if (rows instanceof Project project) {
            return algebra.project(inputs.get(0), plus(project.getProjects(), last(inputs.get(0))));
        }
        if (rows instanceof Aggregate aggregate) {
            List<RexNode> all = plus(Algebra.expressions(aggregate), extreme("min", last(inputs.get(0)), List.of()));
            return algebra.aggregate(
                    inputs.get(0),
                    all.subList(0, aggregate.getGroupCount()),
                    all.subList(aggregate.getGroupCount(), all.size()));
        }
        return keepsColumns(rows) ? rows.copy(rows.getTraitSet(), inputs) : null;
    }

    private @Nullable RelNode withCurrency(Join join, List<RexNode> columns) {
        boolean onLeft = of(join.getLeft(), side(join, columns, true)).contains(money.name());
        RelNode wider = withCurrency(onLeft ? join.getLeft() : join.getRight(), side(join, columns, onLeft));
        if (wider == null || !onLeft) {
            return wider == null ? null : algebra.join(join.getLeft(), wider, join.getCondition(), join.getJoinType());
        }
        int at = width(join.getLeft());
        RelNode joined =
                algebra.join(wider, join.getRight(), RexUtil.shift(join.getCondition(), at, 1), join.getJoinType());
        List<RexNode> reordered = Terms.columns(joined);
        reordered.add(reordered.remove(at));
        return algebra.project(joined, reordered);
    }

    /** Returns the least or the greatest of a text in a group's rows that pass a filter, if there is one. */
    static RexNode extreme(String function, RexNode text, List<RexNode> filter) {
        var aggregate = (io.cubeforest.service.functions.Aggregate)
                Functions.STANDARD.function(function, List.of(SqlType.TEXT));
        List<RexNode> operands = new ArrayList<>(List.of(text));
        operands.addAll(filter);
        return Terms.call(
                new Operation.Aggregation(aggregate, false, List.of(), !filter.isEmpty()), SqlType.TEXT, operands);
    }

    /** Tells whether a call's value is in the unit of its operands, as a count's or a list's is not. */
    static boolean isValueOfOperands(RexNode call) {
        return !(Terms.operation(call) instanceof Operation.Aggregation aggregation)
                || !aggregation.function().signature().name().matches("count|bool_.*|every|.*_agg");
    }

    private static List<RexNode> columnsRead(RelNode rows, List<RexNode> values) {
        List<RexNode> all = Terms.columns(rows);
        List<RexNode> carried = values.stream()
                .map(value -> Terms.replace(value, Lineage::carried))
                .toList();
        return Terms.columnsRead(carried).asList().stream().map(all::get).toList();
    }

    private static @Nullable RexNode carried(RexNode part) {
        if (Terms.functionName(part).equals(CHECK)) {
            return Terms.operands(part).get(0);
        }
        return isValueOfOperands(part) ? null : Terms.constant(Terms.type(part), null);
    }

    /** Returns what some columns of a projection or of groups are computed as. Of any other relation it is nothing. */
    private static List<RexNode> below(RelNode rows, List<RexNode> columns) {
        List<RexNode> computed = rows instanceof Project project
                ? project.getProjects()
                : rows instanceof Aggregate aggregate ? Algebra.expressions(aggregate) : null;
        return computed == null
                ? List.of()
                : columns.stream()
                        .map(column -> Terms.substitute(column, computed))
                        .toList();
    }

    private static List<RexNode> side(Join join, List<RexNode> columns, boolean left) {
        int at = width(join.getLeft());
        return columns.stream()
                .filter(column -> (((RexInputRef) column).getIndex() < at) == left)
                .map(column -> left ? column : RexUtil.shift(column, -at))
                .toList();
    }

    private static boolean keepsColumns(RelNode rows) {
        return rows instanceof Filter || rows instanceof Sort || rows instanceof Union;
    }

    private static int width(RelNode rows) {
        return rows.getRowType().getFieldCount();
    }

    private static RexNode last(RelNode rows) {
        return Terms.column(width(rows) - 1, SqlType.TEXT);
    }

    private static List<RexNode> plus(List<RexNode> values, RexNode more) {
        return Stream.concat(values.stream(), Stream.of(more)).toList();
    }
}
