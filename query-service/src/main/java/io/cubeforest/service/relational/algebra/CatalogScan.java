package io.cubeforest.service.relational.algebra;

import io.cubeforest.service.relational.schema.CatalogTable;
import io.cubeforest.service.relational.schema.Field;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.rel.AbstractRelNode;
import org.apache.calcite.rel.RelWriter;

/** The rows of a catalog's table. */
public final class CatalogScan extends AbstractRelNode {
    private final CatalogTable table;

    CatalogScan(RelOptCluster cluster, CatalogTable table) {
        super(cluster, cluster.traitSet());
        this.table = table;
        this.rowType = TypeFactory.INSTANCE.row(
                table.fields().stream().map(Field::type).toList());
    }

    public CatalogTable table() {
        return table;
    }

    @Override
    public RelWriter explainTerms(RelWriter writer) {
        return super.explainTerms(writer).item("table", table);
    }
}
