package io.cubeforest.service.relational.algebra;

import static java.util.Objects.requireNonNull;

import io.cubeforest.cube.Cube;
import io.cubeforest.service.relational.schema.CatalogTable;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.SqlState;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.calcite.plan.RelDigest;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.RelCollations;
import org.apache.calcite.rel.RelFieldCollation;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.AggregateCall;
import org.apache.calcite.rel.core.JoinRelType;
import org.apache.calcite.rel.logical.LogicalAggregate;
import org.apache.calcite.rel.logical.LogicalFilter;
import org.apache.calcite.rel.logical.LogicalJoin;
import org.apache.calcite.rel.logical.LogicalProject;
import org.apache.calcite.rel.logical.LogicalSort;
import org.apache.calcite.rel.logical.LogicalUnion;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.sql.SqlAggFunction;
import org.apache.calcite.sql.SqlFunctionCategory;
import org.apache.calcite.sql.SqlKind;
import org.apache.calcite.sql.parser.SqlParserPos;
import org.apache.calcite.sql.type.ReturnTypes;
import org.apache.calcite.util.ImmutableBitSet;
import org.apache.calcite.util.Optionality;
import org.jspecify.annotations.Nullable;

/** Makes the relations of one statement, and bounds the work of planning it. */
public final class Algebra {
    /** The most terms in a plan, with each use of a WITH query and each grouping set written out. */
    public static final int TERMS_MAX = 200_000;

    public static final Duration PLANNING_TIME_MAX = Duration.ofSeconds(10);

    private static final int TERMS_PER_RELATION = 50;

    private final RelOptCluster cluster = Optimizer.newCluster();
    private final long deadlineNanos = System.nanoTime() + PLANNING_TIME_MAX.toNanos();
    private final Map<RelDigest, RelNode> subqueries = new HashMap<>();
    private long terms;

    /** The first slot is for the log of a run that is explained. */
    private int slots = 1;

    /** Counts terms towards the bound. */
    public void count(int more) {
        terms += more;
        if (terms > TERMS_MAX) {
            throw SqlState.STATEMENT_TOO_COMPLEX.error(
                    "the statement is too complex: its plan has over %,d terms".formatted(TERMS_MAX));
        }
        requireTime();
    }

    /** Refuses an expression that has grown past the bound, as one does whose parts are used twice at each level. */
    public RexNode bounded(RexNode expression) {
        if (expression.nodeCount() > TERMS_MAX) {
            count(expression.nodeCount());
        }
        return expression;
    }

    /** Makes a relation that is only looked at, and so takes time but is no part of the plan. */
    public RelNode trial(Supplier<RelNode> maker) {
        long before = terms;
        RelNode relation = maker.get();
        terms = before;
        return relation;
    }

    /** Returns the terms so far, which is a measure of the heap that the plan takes. */
    public int terms() {
        return (int) terms;
    }

    public void countRelation() {
        count(TERMS_PER_RELATION);
    }

    void requireTime() {
        if (System.nanoTime() - deadlineNanos > 0) {
            throw SqlState.STATEMENT_TOO_COMPLEX.error(
                    "the statement is too complex: planning took over %d s".formatted(PLANNING_TIME_MAX.toSeconds()));
        }
    }

    /** Returns a slot that no {@link Operation.Outer} of the statement has yet. */
    public int newSlot() {
        return slots++;
    }

    public int slots() {
        return slots;
    }

    /** Returns the first subquery that is like this one, so that an expression which is written twice equals itself. */
    public RelNode first(RelNode subquery) {
        return subqueries.computeIfAbsent(subquery.getRelDigest(), digest -> subquery);
    }

    public RelNode scan(Cube cube) {
        return new CubeScan(cluster, cube);
    }

    public RelNode scan(CatalogTable table) {
        return new CatalogScan(cluster, table);
    }

    public RelNode values(List<List<RexNode>> rows) {
        return new ValuesList(cluster, rows);
    }

    public RelNode oneRow() {
        return values(List.of(List.of()));
    }

    public RelNode filter(RelNode input, RexNode condition) {
        countRelation();
        return LogicalFilter.create(input, condition);
    }

    public RelNode project(RelNode input, List<RexNode> columns) {
        countRelation();
        columns.forEach(this::bounded);
        return LogicalProject.create(
                input, List.of(), columns, TypeFactory.INSTANCE.row(Terms.types(columns)), Set.of());
    }

    public RelNode join(RelNode left, RelNode right, RexNode condition, JoinRelType type) {
        countRelation();
        return LogicalJoin.create(left, right, List.of(), condition, Set.of(), type);
    }

    /** Gives a column for each key and then for each call of an {@link Operation.Aggregation}. */
    public RelNode aggregate(RelNode input, List<RexNode> keys, List<RexNode> aggregations) {
        List<RexNode> columns = new ArrayList<>(keys);
        List<AggregateCall> calls = new ArrayList<>();
        for (RexNode aggregation : aggregations) {
            List<Integer> operands = new ArrayList<>();
            Terms.operands(aggregation).forEach(operand -> operands.add(Terms.register(columns, operand)));
            calls.add(AggregateCall.create(
                    SqlParserPos.ZERO,
                    new OpaqueAggregate(aggregation),
                    false,
                    false,
                    false,
                    List.of(),
                    operands,
                    -1,
                    null,
                    RelCollations.EMPTY,
                    aggregation.getType(),
                    null));
        }
        return LogicalAggregate.create(
                project(input, columns), List.of(), ImmutableBitSet.range(keys.size()), null, calls);
    }

    /** Returns an aggregate's columns as {@link #aggregate} takes them: its keys, and then its calls. */
    public static List<RexNode> expressions(Aggregate aggregate) {
        List<RexNode> inputs = Terms.columns(aggregate.getInput());
        List<RexNode> columns = new ArrayList<>();
        aggregate.getGroupSet().forEachInt(key -> columns.add(inputs.get(key)));
        for (AggregateCall call : aggregate.getAggCallList()) {
            columns.add(Terms.call(
                    ((OpaqueAggregate) call.getAggregation()).operation,
                    TypeFactory.sqlType(call.getType()),
                    call.getArgList().stream().map(inputs::get).toList()));
        }
        return columns;
    }

    public RelNode read(CubeRead.Request request) {
        countRelation();
        return new CubeRead(cluster, request);
    }

    public RelNode filter(RelNode input, List<RexNode> conditions) {
        return conditions.isEmpty() ? input : filter(input, Terms.call(Operation.Form.AND, SqlType.BOOL, conditions));
    }

    public RelNode unionAll(List<RelNode> inputs) {
        return inputs.size() == 1 ? inputs.get(0) : LogicalUnion.create(inputs, true);
    }

    public RelNode distinct(RelNode input) {
        return aggregate(input, Terms.columns(input), List.of());
    }

    public RelNode sort(
            RelNode input,
            List<Integer> keys,
            List<Direction> directions,
            @Nullable RexNode offset,
            @Nullable RexNode limit) {
        List<RelFieldCollation> order = new ArrayList<>();
        for (int i = 0; i < keys.size(); i++) {
            Direction direction = directions.get(i);
            // A key that is repeated can break no tie.
            if (keys.indexOf(keys.get(i)) == i) {
                order.add(new RelFieldCollation(
                        keys.get(i),
                        direction.descending()
                                ? RelFieldCollation.Direction.DESCENDING
                                : RelFieldCollation.Direction.ASCENDING,
                        direction.nullsFirst()
                                ? RelFieldCollation.NullDirection.FIRST
                                : RelFieldCollation.NullDirection.LAST));
            }
        }
        return order.isEmpty() && offset == null && limit == null
                ? input
                : LogicalSort.create(input, RelCollations.of(order), offset, limit);
    }

    public static Direction direction(RelFieldCollation key) {
        return new Direction(key.direction.isDescending(), key.nullDirection == RelFieldCollation.NullDirection.FIRST);
    }

    /** Returns a relation with its filters as near to the tables as they can be. */
    public RelNode optimize(RelNode relation) {
        return Optimizer.optimize(relation, this::requireTime);
    }

    private static final class OpaqueAggregate extends SqlAggFunction {
        private final Operation.Aggregation operation;

        OpaqueAggregate(RexNode call) {
            super(
                    "OPAQUE",
                    null,
                    SqlKind.OTHER_FUNCTION,
                    ReturnTypes.explicit(call.getType()),
                    null,
                    null,
                    SqlFunctionCategory.USER_DEFINED_FUNCTION,
                    false,
                    false,
                    Optionality.FORBIDDEN);
            this.operation = (Operation.Aggregation) requireNonNull(Terms.operation(call));
        }

        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof OpaqueAggregate opaque && operation.equals(opaque.operation);
        }

        @Override
        public int hashCode() {
            return operation.hashCode();
        }
    }
}
