package io.cubeforest.service.relational.algebra;

import java.lang.reflect.Proxy;
import java.util.List;
import java.util.stream.Stream;
import org.apache.calcite.plan.Contexts;
import org.apache.calcite.plan.RelOptCluster;
import org.apache.calcite.plan.RelOptRule;
import org.apache.calcite.plan.RelRule;
import org.apache.calcite.plan.hep.HepPlanner;
import org.apache.calcite.plan.hep.HepProgram;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.metadata.MetadataHandler;
import org.apache.calcite.rel.metadata.MetadataHandlerProvider;
import org.apache.calcite.rel.metadata.RelMetadataQuery;
import org.apache.calcite.rel.rules.FilterAggregateTransposeRule;
import org.apache.calcite.rel.rules.FilterJoinRule;
import org.apache.calcite.rel.rules.FilterMergeRule;
import org.apache.calcite.rel.rules.FilterProjectTransposeRule;
import org.apache.calcite.rel.rules.FilterSetOpTransposeRule;
import org.apache.calcite.rel.rules.ProjectMergeRule;
import org.apache.calcite.tools.RelBuilder;
import org.apache.calcite.tools.RelBuilderFactory;

/** Calcite's rules that move filters towards the tables and merge projections. None of them weighs a cost. */
final class Optimizer {
    private static final RelBuilderFactory BUILDERS = RelBuilder.proto(
            Contexts.of(RelBuilder.Config.DEFAULT.withSimplify(false).withSimplifyValues(false)));

    private static final List<RelOptRule> RULES = Stream.<RelRule.Config>of(
                    FilterMergeRule.Config.DEFAULT,
                    FilterProjectTransposeRule.Config.DEFAULT,
                    FilterAggregateTransposeRule.Config.DEFAULT,
                    FilterSetOpTransposeRule.Config.DEFAULT,
                    FilterJoinRule.FilterIntoJoinRule.FilterIntoJoinRuleConfig.DEFAULT,
                    FilterJoinRule.JoinConditionPushRule.JoinConditionPushRuleConfig.DEFAULT,
                    ProjectMergeRule.Config.DEFAULT)
            .map(config -> config.withRelBuilderFactory(BUILDERS).toRule())
            .toList();

    private static final HepProgram PROGRAM =
            HepProgram.builder().addRuleCollection(RULES).build();

    /** Answers "unknown" to every question about a relation. Calcite's own provider would compile Java to say more. */
    private static final MetadataHandlerProvider NO_METADATA = new MetadataHandlerProvider() {
        @Override
        public <H extends MetadataHandler<?>> H handler(Class<H> type) {
            return type.cast(
                    Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, (proxy, method, of) -> null));
        }
    };

    private Optimizer() {}

    static RelOptCluster newCluster() {
        RelOptCluster cluster = RelOptCluster.create(new HepPlanner(PROGRAM), Terms.BUILDER);
        RelMetadataQuery metadata = new RelMetadataQuery(NO_METADATA);
        cluster.setMetadataQuerySupplier(() -> metadata);
        return cluster;
    }

    static RelNode optimize(RelNode relation, Runnable beforeEachRule) {
        HepPlanner planner = new HepPlanner(PROGRAM) {
            @Override
            public void checkCancel() {
                beforeEachRule.run();
            }
        };
        planner.setRoot(relation);
        return planner.findBestExp();
    }
}
