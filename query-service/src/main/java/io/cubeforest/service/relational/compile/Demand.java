package io.cubeforest.service.relational.compile;

import io.cubeforest.service.relational.algebra.Formulas;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.relational.exec.Sort;
import io.cubeforest.service.relational.read.CubeReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/**
 * What an operator needs of its input.
 *
 * @param columns the columns that it reads; the others may be left null
 * @param among for a column, the slot in which a join may list the only values that have partners
 * @param top the only rows that are needed, if it is known
 * @param sortKeys how many of the top's keys were asked for; the rest only break ties
 */
record Demand(ImmutableBitSet columns, Map<Integer, Integer> among, CubeReader.@Nullable Top top, int sortKeys) {
    Demand(ImmutableBitSet columns, Map<Integer, Integer> among) {
        this(columns, among, null, 0);
    }

    Demand(ImmutableBitSet columns) {
        this(columns, Map.of());
    }

    static Demand all(RelNode relation) {
        return new Demand(ImmutableBitSet.range(relation.getRowType().getFieldCount()));
    }

    /** Returns this demand on the rows from which these columns are computed, one row from each. */
    Demand through(List<RexNode> values) {
        Map<Integer, Integer> lists = new HashMap<>();
        among.forEach((column, slot) -> source(values.get(column), lists, slot));
        ImmutableBitSet read =
                Terms.columnsRead(columns.asList().stream().map(values::get).toList());
        if (top == null) {
            return new Demand(read, lists);
        }
        List<Sort.Key> order = new ArrayList<>();
        for (Sort.Key key : top.order()) {
            if (Formulas.withoutWidening(values.get(key.column())) instanceof RexInputRef column) {
                order.add(new Sort.Key(column.getIndex(), key.direction()));
            } else if (order.size() < sortKeys) {
                return new Demand(read, lists);
            }
        }
        return new Demand(read, lists, new CubeReader.Top(order, top.page()), sortKeys);
    }

    /** Notes a list for the column that a value shows, if it shows one. */
    static void source(RexNode value, Map<Integer, Integer> lists, int slot) {
        if (Formulas.withoutWidening(value) instanceof RexInputRef column) {
            lists.put(column.getIndex(), slot);
        }
    }

    /** Returns the part of this demand that concerns some columns, numbered from the first of them. */
    Demand within(int start, int end) {
        Map<Integer, Integer> lists = new HashMap<>();
        among.forEach((column, slot) -> {
            if (column >= start && column < end) {
                lists.put(column - start, slot);
            }
        });
        return new Demand(columns.intersect(ImmutableBitSet.range(start, end)).shift(-start), lists);
    }

    /** Returns this demand on all rows, with the columns that some more expressions read. */
    Demand with(List<RexNode> values) {
        return new Demand(columns.union(Terms.columnsRead(values)), among);
    }
}
