package io.cubeforest.service.relational.compile;

import static java.util.Objects.requireNonNullElse;

import com.google.common.collect.Maps;
import io.cubeforest.service.functions.SetFunction;
import io.cubeforest.service.relational.algebra.Algebra;
import io.cubeforest.service.relational.algebra.CatalogScan;
import io.cubeforest.service.relational.algebra.CubeRead;
import io.cubeforest.service.relational.algebra.Direction;
import io.cubeforest.service.relational.algebra.Extension;
import io.cubeforest.service.relational.algebra.Fallback;
import io.cubeforest.service.relational.algebra.LateralJoin;
import io.cubeforest.service.relational.algebra.Operation;
import io.cubeforest.service.relational.algebra.Terms;
import io.cubeforest.service.relational.algebra.Unnest;
import io.cubeforest.service.relational.algebra.ValuesList;
import io.cubeforest.service.relational.exec.Evaluator;
import io.cubeforest.service.relational.exec.ExpressionCompiler;
import io.cubeforest.service.relational.exec.HashAggregate;
import io.cubeforest.service.relational.exec.Operator;
import io.cubeforest.service.relational.exec.Operators;
import io.cubeforest.service.relational.exec.Page;
import io.cubeforest.service.relational.exec.Sort;
import io.cubeforest.service.relational.exec.Windows;
import io.cubeforest.service.relational.read.CubeReader;
import io.cubeforest.service.relational.read.Declined;
import io.cubeforest.service.relational.read.RestrictionCompiler;
import io.cubeforest.service.relational.rollup.Planning;
import io.cubeforest.service.relational.rollup.RollupRule;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.Dialect;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.IntStream;
import org.apache.calcite.rel.RelNode;
import org.apache.calcite.rel.core.Aggregate;
import org.apache.calcite.rel.core.Filter;
import org.apache.calcite.rel.core.Intersect;
import org.apache.calcite.rel.core.Join;
import org.apache.calcite.rel.core.Project;
import org.apache.calcite.rel.core.SetOp;
import org.apache.calcite.rel.core.Union;
import org.apache.calcite.rex.RexInputRef;
import org.apache.calcite.rex.RexNode;
import org.apache.calcite.util.ImmutableBitSet;

/** Compiles one statement. The roll-up rule is applied on the way down, where it is known which columns are needed. */
public final class PlanCompiler {
    private static final Evaluator NULL = (row, run) -> null;

    final Algebra algebra;
    final ExpressionCompiler expressions;
    private final Dialect dialect;
    private final RollupRule rule;
    private List<CompiledPlan.Estimate> estimates = new ArrayList<>();

    /** The reads so far, where one that is repeated for each row of something else counts twice. */
    private int reads;

    /** Set once all reads are counted. */
    private final AtomicBoolean interleaves = new AtomicBoolean();

    public PlanCompiler(Planning planning, Dialect dialect, List<SqlType> parameters) {
        this.algebra = planning.algebra();
        this.dialect = dialect;
        this.rule = new RollupRule(planning);
        this.expressions = new ExpressionCompiler(algebra, parameters, this::compileSubquery);
    }

    public CompiledPlan compile(RelNode query) {
        Operator root = compile(algebra.optimize(query), Demand.all(query));
        interleaves.set(reads > 1);
        return new CompiledPlan(root, estimates, expressions.literals(), algebra.slots());
    }

    private Operator compileSubquery(Operation.Subquery subquery) {
        RelNode query = algebra.optimize(subquery.query());
        return compileRepeated(
                query,
                subquery.gives() == Operation.Gives.EXISTENCE ? new Demand(ImmutableBitSet.of()) : Demand.all(query));
    }

    private Operator compileRepeated(RelNode relation, Demand demand) {
        int before = reads;
        Operator operator = compile(relation, demand);
        reads += reads > before ? 1 : 0;
        return operator;
    }

    Operator compile(RelNode given, Demand demand) {
        algebra.countRelation();
        RelNode relation = requireNonNullElse(rule.apply(given, demand.columns()), given);
        if (relation instanceof Project project) {
            return compileProject(project, demand);
        } else if (relation instanceof Filter filter) {
            return Operators.filter(
                    compile(filter.getInput(), demand.with(List.of(filter.getCondition()))),
                    expressions.compile(filter.getCondition()));
        } else if (relation instanceof CubeRead read) {
            return compileRead(read.request(), demand);
        } else if (relation instanceof Fallback fallback) {
            return compileFallback(fallback, demand);
        } else if (relation instanceof Aggregate aggregate) {
            return compileAggregate(aggregate, demand);
        } else if (relation instanceof org.apache.calcite.rel.core.Sort sort) {
            return compileSort(sort, demand);
        } else if (relation instanceof Join join) {
            return new JoinCompiler(this, join).compile(demand);
        } else if (relation instanceof LateralJoin join) {
            return compileLateral(join, demand);
        } else if (relation instanceof Union union) {
            return Operators.unionAll(union.getInputs().stream()
                    .map(input -> compile(input, demand))
                    .toList());
        } else if (relation instanceof SetOp operation) {
            return Operators.paired(
                    compile(operation.getInput(0), Demand.all(operation)),
                    compile(operation.getInput(1), Demand.all(operation)),
                    operation instanceof Intersect);
        } else if (relation instanceof Extension extension) {
            return compileExtension(extension, demand);
        } else if (relation instanceof ValuesList values) {
            return Operators.values(
                    values.rows().stream().map(expressions::compile).toList());
        }
        return Operators.scan(((CatalogScan) relation).table());
    }

    private Operator compileProject(Project project, Demand demand) {
        List<RexNode> values = project.getProjects();
        Operator input = compile(project.getInput(), demand.through(values));
        if (values.equals(Terms.columns(project.getInput()))) {
            return input;
        }
        return Operators.project(
                input,
                IntStream.range(0, values.size())
                        .mapToObj(i -> demand.columns().get(i) ? expressions.compile(values.get(i)) : NULL)
                        .toList());
    }

    private Operator compileRead(CubeRead.Request request, Demand demand) {
        CubeReader reader = new CubeReader(
                request,
                new CubeReader.Hints(
                        Maps.filterKeys(
                                demand.among(), column -> request.columns().get(column) instanceof RexInputRef),
                        demand.top(),
                        interleaves::get),
                new RestrictionCompiler(request.cube(), expressions, dialect));
        reads++;
        estimates.add(reader::explain);
        return reader;
    }

    private Operator compileFallback(Fallback fallback, Demand demand) {
        List<CompiledPlan.Estimate> around = estimates;
        List<CompiledPlan.Estimate> ofPreferred = new ArrayList<>();
        List<CompiledPlan.Estimate> ofOther = new ArrayList<>();
        int before = reads;
        estimates = ofPreferred;
        Operator preferred = compile(fallback.getLeft(), demand);
        int withPreferred = reads;
        reads = before;
        estimates = ofOther;
        Operator otherwise = compile(fallback.getRight(), demand);
        reads = Math.max(reads, withPreferred);
        estimates = around;
        estimates.add((run, log) -> {
            try {
                ofPreferred.forEach(estimate -> estimate.note(run, log));
            } catch (Declined declined) {
                ofOther.forEach(estimate -> estimate.note(run, log));
            }
        });
        return Declined.fallback(preferred, otherwise);
    }

    private Operator compileAggregate(Aggregate aggregate, Demand demand) {
        List<RexNode> columns = Algebra.expressions(aggregate);
        int keys = aggregate.getGroupCount();
        List<RexNode> read = new ArrayList<>(columns.subList(0, keys));
        List<Optional<HashAggregate.Call>> calls = new ArrayList<>();
        for (int i = keys; i < columns.size(); i++) {
            RexNode call = columns.get(i);
            if (demand.columns().get(i) && Terms.operation(call) instanceof Operation.Aggregation aggregation) {
                read.add(call);
                calls.add(Optional.of(new HashAggregate.Call(aggregation, expressions.compile(Terms.operands(call)))));
            } else {
                calls.add(Optional.empty());
            }
        }
        return new HashAggregate(
                compile(aggregate.getInput(), demand.within(0, keys).with(read)), keys, calls);
    }

    private Operator compileSort(org.apache.calcite.rel.core.Sort sort, Demand demand) {
        List<Sort.Key> keys = new ArrayList<>();
        sort.getCollation()
                .getFieldCollations()
                .forEach(key -> keys.add(new Sort.Key(key.getFieldIndex(), Algebra.direction(key))));
        ImmutableBitSet sorted = ImmutableBitSet.of(sort.getCollation().getKeys());
        Page page = new Page(
                sort.offset == null ? NULL : expressions.compile(sort.offset),
                sort.fetch == null ? NULL : expressions.compile(sort.fetch));
        if (!keys.isEmpty() && (sort.fetch != null || sort.offset != null)) {
            // Ties are broken by all that a row shows, so that pages neither miss nor repeat one.
            demand.columns().except(sorted).forEachInt(column -> keys.add(new Sort.Key(column, Direction.ASCENDING)));
        }
        CubeReader.Top top = sort.fetch == null ? null : new CubeReader.Top(keys, page);
        return new Sort(
                compile(
                        sort.getInput(),
                        new Demand(demand.columns().union(sorted), Map.of(), top, sorted.cardinality())),
                keys,
                page);
    }

    private Operator compileLateral(LateralJoin join, Demand demand) {
        LateralJoin.Link link = join.link();
        int leftWidth = join.getLeft().getRowType().getFieldCount();
        int rightWidth = join.getRight().getRowType().getFieldCount();
        Demand both = new Demand(demand.columns()).with(link.arguments()).with(List.of(link.condition()));
        Operator left = compile(join.getLeft(), both.within(0, leftWidth));
        Operator right = compileRepeated(join.getRight(), both.within(leftWidth, leftWidth + rightWidth));
        expressions.bound(link.slots());
        return Operators.lateral(
                left,
                right,
                rightWidth,
                link,
                expressions.compile(link.arguments()),
                expressions.compile(link.condition()));
    }

    private Operator compileExtension(Extension extension, Demand demand) {
        int width = extension.getInput().getRowType().getFieldCount();
        List<RexNode> read = new ArrayList<>();
        List<Windows.Call> windows = new ArrayList<>();
        List<SetFunction> sets = new ArrayList<>();
        List<List<Evaluator>> arguments = new ArrayList<>();
        for (int i = 0; i < extension.calls().size(); i++) {
            RexNode call = extension.calls().get(i);
            Operation operation = Terms.operation(call);
            if (operation instanceof Operation.SetCall set) {
                read.add(call);
                sets.add(set.function());
                arguments.add(expressions.compile(Terms.operands(call)));
            } else if (operation instanceof Operation.Windowing window
                    && demand.columns().get(width + i)) {
                read.add(call);
                windows.add(new Windows.Call(window, expressions.compile(Terms.operands(call)), width + i));
            }
        }
        Operator input = compile(
                extension.getInput(),
                new Demand(demand.columns()).within(0, width).with(read));
        return extension instanceof Unnest
                ? Operators.unnest(input, sets, arguments)
                : new Windows(input, extension.getRowType().getFieldCount(), windows);
    }
}
