package io.cubeforest.service.relational.algebra;

import io.cubeforest.cube.Cube;
import io.cubeforest.service.relational.schema.CubeTable;
import java.util.List;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.AbstractRelNode;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;

/** One question to the store: groups of the cube's events, or single events. */
public final class CubeRead extends AbstractRelNode {
    /**
     * What is asked. Its expressions are over the columns of {@link CubeTable#fields}.
     *
     * @param columns each is a column to group by or to list, or an {@link Operation.Total}
     * @param where what an event must pass
     * @param neverNull measures that must have no null for the answer to be right, which is checked first
     */
    public record Request(
            Cube cube, List<RexNode> columns, boolean listsEvents, List<Restriction> where, ImmutableBitSet neverNull) {

        public ImmutableBitSet keys() {
            return Terms.columnsRead(
                    columns.stream().filter(RexInputRef.class::isInstance).toList());
        }
    }

    private final Request request;

    CubeRead(RelOptCluster cluster, Request request) {
        super(cluster, cluster.traitSet());
        this.request = request;
        this.rowType = TypeFactory.INSTANCE.row(Terms.types(request.columns()));
    }

    public Request request() {
        return request;
    }
}
