package io.cubeforest.service.relational.rollup;

import io.cubeforest.cube.Cube;
import io.cubeforest.service.relational.algebra.CubeRead;
import io.cubeforest.service.relational.algebra.CubeScan;
import io.cubeforest.service.relational.algebra.Formulas;
import io.cubeforest.service.relational.algebra.Restriction;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.types.SqlType;
import java.util.ArrayList;
import java.util.List;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;
import org.jspecify.annotations.Nullable;

/** Replaces a filtered scan of the cube by a {@link CubeRead}, with what the store cannot compute left above it. */
final class ScanReduction extends Reduction {
    private final Cube cube;
    private final TimeGrain grain;
    private final Restrictions restrictions;
    private final Assumptions assumptions;

    ScanReduction(CubeScan scan, Planning planning, Assumptions assumptions) {
        super(planning.algebra(), varying(scan));
        this.cube = scan.cube();
        this.grain = new TimeGrain(cube, planning.literals(), planning.inCubesZone());
        this.restrictions = new Restrictions(cube, grain, planning.literals(), assumptions);
        this.assumptions = assumptions;
    }

    /** Returns the measures and the attributes. */
    static ImmutableBitSet varying(CubeScan scan) {
        return ImmutableBitSet.range(
                scan.cube().levels().size(), scan.getRowType().getFieldCount());
    }

    /** Returns the wanted values of the events that pass the conditions, or of their groups. */
    RelNode read(List<RexNode> conditions, List<RexNode> wanted, boolean listsEvents) {
        List<RexNode> values = rewrite(wanted);
        List<Restriction> where = new ArrayList<>();
        List<RexNode> rest = new ArrayList<>();
        for (RexNode condition : conditions) {
            Restriction restriction = restrictions.of(condition);
            if (restriction == null || (!listsEvents && isOnlyKey(restriction))) {
                rest.add(key(condition));
            } else {
                where.add(restriction);
            }
        }
        RelNode read = algebra.read(
                new CubeRead.Request(cube, List.copyOf(columns), listsEvents, where, restrictions.neverNull.build()));
        return algebra.project(algebra.filter(read, rest), values);
    }

    /** A level's values need no listing if they are all that is read. */
    private boolean isOnlyKey(Restriction restriction) {
        return restriction instanceof Restriction.Members members
                && columns.stream()
                        .filter(RexInputRef.class::isInstance)
                        .map(key -> ((RexInputRef) key).getIndex())
                        .toList()
                        .equals(List.of(members.column()));
    }

    @Override
    RexNode key(RexNode value) {
        return Terms.replace(grain.coarsen(value, false), part -> part instanceof RexInputRef ? column(part) : null);
    }

    @Override
    @Nullable
    RexNode stored(RexNode total) {
        RexNode value = Terms.operands(total).get(0);
        SqlType type = Terms.type(value);
        boolean adds = Formulas.isExact(type) || type == SqlType.TIMESTAMPTZ || value.equals(Terms.TRUE);
        return adds && Formulas.isFormula(value) ? column(total) : null;
    }

    @Override
    boolean assumeNeverNull(ImmutableBitSet read) {
        boolean assumed = read.allMatch(restrictions::isMeasure) && assumptions.make();
        if (assumed) {
            restrictions.neverNull.addAll(read);
        }
        return assumed;
    }

    private RexNode column(RexNode keyOrTotal) {
        return Terms.column(Terms.register(columns, keyOrTotal), Terms.type(keyOrTotal));
    }
}
