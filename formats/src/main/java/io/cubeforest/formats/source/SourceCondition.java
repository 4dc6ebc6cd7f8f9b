package io.cubeforest.formats.source;

import io.cubeforest.cube.Cube;
import io.cubeforest.error.BadEventException;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.internal.text.LikePattern;
import io.cubeforest.sql.Dialect;
import io.cubeforest.sql.Parser;
import io.cubeforest.sql.SqlException;
import io.cubeforest.sql.tree.Expr;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * The SQL condition of {@code source.where}. A part that cannot be tried on some event, because a value is bad, could
 * be true, false or null. That is an error only if it leaves open whether the whole is true, whatever the order of the
 * parts. So a test gives the set of the results that are possible.
 *
 * <p>One thread uses it at a time.
 */
public final class SourceCondition {
    private static final int TRUE = 1;
    private static final int FALSE = 2;
    private static final int NULL = 4;

    private interface Test {
        int results(IntFunction<@Nullable Object> fields);
    }

    private final Coercions coercions;
    private final OperandCompiler operands;
    private final Test root;
    private final BadEventException unknown = new BadEventException("the value is not known");
    private @Nullable BadEventException firstFault;

    private SourceCondition(Expr tree, Conventions conventions) {
        this.coercions = new Coercions(conventions);
        this.operands = new OperandCompiler(coercions);
        this.root = test(tree);
    }

    static SourceCondition compile(String sql, Conventions conventions) {
        try {
            return new SourceCondition(Parser.expression(sql, Dialect.NATIVE), conventions);
        } catch (SqlException e) {
            throw CubeforestException.invalid("the cube file's 'where' is not valid: " + e.describe(sql));
        }
    }

    /** Fails if a cube has a condition that is not valid. The cube file's parser knows no SQL. */
    public static void requireValid(Cube cube) {
        cube.source().where().ifPresent(sql -> compile(sql, new Conventions(cube)));
    }

    /** Returns the fields that a cube's condition names, or fails if it is not valid. */
    public static List<String> fieldsOf(Cube cube) {
        return cube.source()
                .where()
                .map(sql -> compile(sql, new Conventions(cube)).fields())
                .orElse(List.of());
    }

    /** Returns the names of the fields, by the positions that tests ask for. */
    List<String> fields() {
        return operands.fields();
    }

    /** Tells whether it is true, or throws {@link BadEventException} if that hangs on a bad value. */
    boolean holds(IntFunction<@Nullable Object> fields) {
        firstFault = null;
        int results = root.results(fields);
        if (results != TRUE && (results & TRUE) != 0) {
            throw Objects.requireNonNull(firstFault);
        }
        return results == TRUE;
    }

    /** Tells whether it is true, or could be if its bad values were good, and if need be its nulls were values. */
    boolean mayHold(IntFunction<@Nullable Object> fields, boolean nullIsUnknown) {
        int results = root.results(field -> {
            Object value = fields.apply(field);
            if (value == null && nullIsUnknown) {
                throw unknown;
            }
            return value;
        });
        return (results & TRUE) != 0;
    }

    private Test test(Expr tree) {
        if (tree instanceof Expr.And and) {
            return all(and.operands().stream().map(this::test).toList());
        } else if (tree instanceof Expr.Or or) {
            return any(or.operands().stream().map(this::test).toList());
        } else if (tree instanceof Expr.Not not) {
            return not(test(not.operand()));
        } else if (tree instanceof Expr.IsBoolean is) {
            return is(test(is.operand()), is.value() ? TRUE : FALSE);
        } else if (tree instanceof Expr.IsNull is) {
            return isNull(operands.compile(is.operand()));
        } else if (tree instanceof Expr.IsDistinct is) {
            Test bothNull = all(List.of(isNull(operands.compile(is.left())), isNull(operands.compile(is.right()))));
            return not(any(List.of(bothNull, is(compare(is.left(), "=", is.right()), TRUE))));
        } else if (tree instanceof Expr.Between between) {
            return all(List.of(
                    compare(between.operand(), ">=", between.low()), compare(between.operand(), "<=", between.high())));
        } else if (tree instanceof Expr.In in) {
            return any(in.candidates().stream()
                    .map(candidate -> compare(in.operand(), "=", candidate))
                    .toList());
        } else if (tree instanceof Expr.Like like) {
            return like(like);
        } else if (tree instanceof Expr.Operator operator
                && signs(operator.symbol()) != null
                && operator.operands().size() == 2) {
            return compare(
                    operator.operands().get(0),
                    operator.symbol(),
                    operator.operands().get(1));
        }
        Operand value = operands.compile(tree);
        if (value.type() != ValueType.ANY && value.type() != ValueType.BOOLEAN) {
            throw OperandCompiler.unsupported(tree, "this is a value and not a condition; compare it with something");
        }
        return leaf(fields -> coercions.truth(value, value.of(fields)));
    }

    private static @Nullable IntPredicate signs(String comparison) {
        return switch (comparison) {
            case "=" -> sign -> sign == 0;
            case "<>" -> sign -> sign != 0;
            case "<" -> sign -> sign < 0;
            case "<=" -> sign -> sign <= 0;
            case ">" -> sign -> sign > 0;
            case ">=" -> sign -> sign >= 0;
            default -> null;
        };
    }

    private Test compare(Expr left, String symbol, Expr right) {
        Operand a = operands.compile(left);
        Operand b = operands.compile(right);
        IntPredicate signs = Objects.requireNonNull(signs(symbol));
        return leaf(fields -> {
            Integer sign = coercions.compare(a, b, fields);
            return sign == null ? null : signs.test(sign);
        });
    }

    private Test like(Expr.Like like) {
        Operand operand = operands.compile(like.operand());
        String escape = like.escape() == null ? "" : constantText(like.escape());
        if (escape.length() > 1) {
            throw OperandCompiler.unsupported(like, "ESCAPE takes one character");
        }
        UnaryOperator<String> fold = text -> like.ignoreCase() ? text.toLowerCase(Locale.ROOT) : text;
        LikePattern pattern = new LikePattern(
                fold.apply(constantText(like.pattern())),
                escape.isEmpty() ? null : fold.apply(escape).charAt(0));
        return leaf(fields -> {
            Object value = operand.of(fields);
            return value == null ? null : pattern.matches(fold.apply(Coercions.text(value)));
        });
    }

    private static String constantText(Expr tree) {
        if (tree instanceof Expr.Literal literal && literal.value() instanceof String text) {
            return text;
        }
        throw OperandCompiler.unsupported(tree, "LIKE takes text in quotes here");
    }

    /** A field that is no single value, such as a record of its own, is still there. */
    private Test isNull(Operand operand) {
        return leaf(fields -> {
            try {
                return operand.of(fields) == null;
            } catch (BadEventException e) {
                if (e.equals(unknown) || operand.type() != ValueType.ANY) {
                    throw e;
                }
                return false;
            }
        });
    }

    private Test leaf(Function<IntFunction<@Nullable Object>, @Nullable Boolean> test) {
        return fields -> {
            try {
                Boolean result = test.apply(fields);
                return result == null ? NULL : result ? TRUE : FALSE;
            } catch (BadEventException e) {
                firstFault = firstFault == null ? e : firstFault;
                return TRUE | FALSE | NULL;
            }
        };
    }

    private static Test all(List<Test> tests) {
        return fields -> {
            int results = TRUE;
            for (int i = 0; i < tests.size() && results != FALSE; i++) {
                int next = tests.get(i).results(fields);
                boolean neitherFalse = (results & ~FALSE) != 0 && (next & ~FALSE) != 0;
                results = (results & next & TRUE)
                        | ((results | next) & FALSE)
                        | (neitherFalse ? (results | next) & NULL : 0);
            }
            return results;
        };
    }

    private static Test any(List<Test> tests) {
        return not(all(tests.stream().map(SourceCondition::not).toList()));
    }

    private static Test not(Test test) {
        return fields -> {
            int results = test.results(fields);
            return (results & NULL) | ((results & TRUE) != 0 ? FALSE : 0) | ((results & FALSE) != 0 ? TRUE : 0);
        };
    }

    private static Test is(Test test, int wanted) {
        return fields -> {
            int results = test.results(fields);
            return ((results & wanted) != 0 ? TRUE : 0) | ((results & ~wanted) != 0 ? FALSE : 0);
        };
    }
}
