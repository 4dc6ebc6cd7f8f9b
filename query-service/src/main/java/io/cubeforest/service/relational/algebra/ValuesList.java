package io.cubeforest.service.relational.algebra;

import java.util.List;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.AbstractRelNode;
import org.apache.calcite.rel.RelWriter;
import org.apache.calcite.rex.RexNode;

/** Rows of expressions. Calcite's own relation for VALUES takes only literals of its own types. */
public final class ValuesList extends AbstractRelNode {
    private final List<List<RexNode>> rows;

    ValuesList(RelOptCluster cluster, List<List<RexNode>> rows) {
        super(cluster, cluster.traitSet());
        this.rows = rows;
        this.rowType = TypeFactory.INSTANCE.row(Terms.types(rows.get(0)));
    }

    public List<List<RexNode>> rows() {
        return rows;
    }

    @Override
    public RelWriter explainTerms(RelWriter writer) {
        return super.explainTerms(writer).item("rows", rows);
    }
}
