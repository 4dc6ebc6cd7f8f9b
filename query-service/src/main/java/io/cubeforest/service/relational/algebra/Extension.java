package io.cubeforest.service.relational.algebra;

import static java.util.Objects.requireNonNull;

import io.cubeforest.service.types.SqlType;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rel.SingleRel;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rex.RexNode;

/** Adds a column to its input for each of some calls that are no scalar functions of one row. Filters stay above it. */
public abstract sealed class Extension extends SingleRel permits WindowColumns, Unnest {
    private final List<RexNode> calls;

    Extension(RelNode input, List<RexNode> calls, SqlType... further) {
        super(input.getCluster(), input.getCluster().traitSet(), input);
        this.calls = List.copyOf(calls);
        List<SqlType> types = new ArrayList<>(Terms.types(Terms.columns(input)));
        types.addAll(Terms.types(calls));
        types.addAll(List.of(further));
        this.rowType = TypeFactory.INSTANCE.row(types);
    }

    public List<RexNode> calls() {
        return calls;
    }

    @Override
    protected RelDataType deriveRowType() {
        return requireNonNull(rowType);
    }

    @Override
    public RelWriter explainTerms(RelWriter writer) {
        return super.explainTerms(writer).item("calls", calls);
    }
}
