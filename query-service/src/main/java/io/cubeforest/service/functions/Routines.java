package io.cubeforest.service.functions;

import static io.cubeforest.service.types.SqlType.ANYNONARRAY;
import static io.cubeforest.service.types.SqlType.FLOAT4;
import static io.cubeforest.service.types.SqlType.FLOAT8;
import static io.cubeforest.service.types.SqlType.INT2;
import static io.cubeforest.service.types.SqlType.INT4;
import static io.cubeforest.service.types.SqlType.INT8;
import static io.cubeforest.service.types.SqlType.TIMESTAMPTZ;

import io.cubeforest.service.types.SqlType;
import java.util.ArrayList;
import java.util.List;

/** Collects routines as they are declared: the name, the result, the body, and then the parameters. */
public final class Routines {
    static final List<SqlType> INTEGERS = List.of(INT2, INT4, INT8);
    static final List<SqlType> FLOATS = List.of(FLOAT4, FLOAT8);

    private final List<Routine> routines = new ArrayList<>();

    void add(String name, SqlType result, Scalar.Body body, SqlType... parameters) {
        addOptional(name, 0, result, body, parameters);
    }

    /** Adds one whose last few parameters may be left out. */
    void addOptional(String name, int optional, SqlType result, Scalar.Body body, SqlType... parameters) {
        // Whatever takes or gives an instant, or writes a value of any type, may need the session's time zone.
        List<SqlType> types = List.of(parameters);
        boolean stable = result == TIMESTAMPTZ || types.contains(TIMESTAMPTZ) || types.contains(ANYNONARRAY);
        for (int count = types.size() - optional; count <= types.size(); count++) {
            add(new Scalar(new Signature(name, types.subList(0, count), false, result), true, stable, body));
        }
    }

    /** Adds one that reads the session, though its types do not show it. */
    public void addStable(String name, SqlType result, Scalar.Body body, SqlType... parameters) {
        add(new Scalar(Signature.of(name, result, parameters), true, true, body));
    }

    /** Adds one whose body is given nulls too. */
    public void addNullable(String name, SqlType result, Scalar.Body body, SqlType... parameters) {
        add(new Scalar(Signature.of(name, result, parameters), false, false, body));
    }

    /** Adds an operator of two types in both orders. The body reads its operands in the order given here. */
    void addCommutative(String symbol, SqlType result, Scalar.Body body, SqlType left, SqlType right) {
        add(symbol, result, body, left, right);
        add(symbol, result, call -> body.apply(call.swapped()), right, left);
    }

    public void addSet(String name, SqlType result, SetFunction.Body body, SqlType... parameters) {
        add(new SetFunction(Signature.of(name, result, parameters), body));
    }

    void addAggregate(String name, SqlType result, Aggregate.Factory factory, SqlType... parameters) {
        add(new Aggregate(Signature.of(name, result, parameters), false, factory));
    }

    public void add(Routine routine) {
        routines.add(routine);
    }

    public List<Routine> list() {
        return List.copyOf(routines);
    }
}
