package io.cubeforest.service.relational;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.cubeforest.cube.Cube;
import io.cubeforest.service.relational.algebra.Algebra;
import io.cubeforest.service.relational.algebra.Literals;
import io.cubeforest.service.relational.bind.Binding;
import io.cubeforest.service.relational.bind.Relation;
import io.cubeforest.service.relational.compile.CompiledPlan;
import io.cubeforest.service.relational.compile.PlanCompiler;
import io.cubeforest.service.relational.rollup.Planning;
import io.cubeforest.service.relational.schema.Catalog;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.Dialect;
import io.cubeforest.sql.ParsedStatement;
import io.cubeforest.sql.SqlState;
import io.cubeforest.sql.tree.Query;
import io.cubeforest.sql.tree.Statement;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Plans queries, for any number of threads. A statement is bound to Calcite's algebra, its filters are moved towards the
 * tables, its aggregates over the cube become roll-ups, and the rest is compiled to operators. Plans are cached by shape,
 * so statements that differ only in their literals share one.
 */
public final class Planner {
    /** Enough for about a thousand usual plans. A character of a shape counts as a term. */
    private static final int CACHED_TERMS_MAX = 2_000_000;

    private static final int PLANS_PER_SHAPE_MAX = 16;

    /** What statements must share to share a plan. */
    private record Shape(String text, List<Integer> equalLiterals, List<SqlType> parameters) {}

    private final Dialect dialect;
    private final Catalog catalog;
    private final Cache<Shape, List<Plan>> plans = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(CACHED_TERMS_MAX)
            .<Shape, List<Plan>>weigher((shape, all) ->
                    shape.text().length() + all.stream().mapToInt(Plan::terms).sum())
            .build();

    public Planner(Dialect dialect, Catalog catalog) {
        this.dialect = dialect;
        this.catalog = catalog;
    }

    /**
     * Plans a query, or the one in an EXPLAIN, a DECLARE, a COPY or a PREPARE.
     *
     * @param declared the types of the first parameters; those that are UNKNOWN or left out are inferred
     * @param cube asked only if the statement names it
     */
    public PreparedQuery prepare(ParsedStatement parsed, List<SqlType> declared, Supplier<Cube> cube) {
        List<SqlType> parameters = new ArrayList<>(declared);
        while (parameters.size() < parsed.parameterCount()) {
            parameters.add(SqlType.UNKNOWN);
        }
        Shape shape = new Shape(parsed.shape(), new Literals(parsed.literals()).firstEqual(), parameters);
        return new PreparedQuery(
                parsed, plan(parsed, shape, cube, null), (current, zone) -> plan(parsed, shape, () -> current, zone));
    }

    private Plan plan(ParsedStatement parsed, Shape shape, Supplier<Cube> cube, @Nullable ZoneId zone) {
        List<Plan> known = requireNonNullElse(plans.getIfPresent(shape), List.of());
        for (Plan plan : known) {
            if (plan.suits(parsed.literals()) && plan.suits(cube, zone)) {
                return plan;
            }
        }
        Plan plan = build(parsed, new ArrayList<>(shape.parameters()), cube, zone);
        plans.put(
                shape,
                Stream.concat(Stream.of(plan), known.stream())
                        .limit(PLANS_PER_SHAPE_MAX)
                        .toList());
        return plan;
    }

    private Plan build(ParsedStatement parsed, List<SqlType> parameters, Supplier<Cube> cubes, @Nullable ZoneId zone) {
        AtomicReference<Cube> cube = new AtomicReference<>();
        AtomicReference<Boolean> inCubesZone = new AtomicReference<>();
        Supplier<Cube> named = () -> requireNonNull(cube.updateAndGet(first -> first == null ? cubes.get() : first));
        Algebra algebra = new Algebra();
        Literals literals = new Literals(parsed.literals());
        try {
            Relation bound =
                    new Binding(algebra, dialect, catalog, literals, parameters, named).bind(query(parsed.statement()));
            parameters.replaceAll(type -> type == SqlType.UNKNOWN ? SqlType.TEXT : type);
            Planning planning = new Planning(
                    algebra,
                    literals,
                    () -> requireNonNull(inCubesZone.updateAndGet(any -> Plan.isCubesZone(named.get(), zone))));
            CompiledPlan compiled = new PlanCompiler(planning, dialect, parameters).compile(bound.rows());
            return new Plan(
                    compiled,
                    algebra.terms(),
                    bound.fields(),
                    List.copyOf(parameters),
                    cube.get(),
                    literals.pinned(),
                    inCubesZone.get());
        } catch (StackOverflowError e) {
            // WITH queries and the rules nest a plan deeper than its text is, which is all that the grammar bounds.
            throw SqlState.STATEMENT_TOO_COMPLEX.error("the statement is too complex: its plan is nested too deeply");
        }
    }

    private static Query query(Statement statement) {
        if (statement instanceof Statement.Explain explain) {
            return explain.query();
        } else if (statement instanceof Statement.Declare declare) {
            return declare.query();
        } else if (statement instanceof Statement.Copy copy) {
            return copy.query();
        }
        return statement instanceof Statement.Prepare prepare ? prepare.query() : (Query) statement;
    }
}
