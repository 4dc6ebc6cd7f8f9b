package io.cubeforest.sql;

import io.cubeforest.sql.tree.Expr;
import io.cubeforest.sql.tree.Name;
import io.cubeforest.sql.tree.Query;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Reads operators and conditions, by PostgreSQL's precedence. */
final class ExpressionParser {
    /** From the loosest to the tightest. */
    private enum Precedence {
        NONE,
        OR,
        AND,
        NOT,
        IS,
        COMPARISON,
        MEMBERSHIP,
        OTHER,
        SUM,
        PRODUCT,
        POWER,
        ZONE,
        COLLATE,
        SIGN,
        POSTFIX
    }

    private static final Set<String> MEMBERSHIPS = Keywords.of("BETWEEN IN LIKE ILIKE SIMILAR");

    private final TokenCursor cursor;
    private final QueryParser queries;
    private final OperandParser operands;

    ExpressionParser(TokenCursor cursor, QueryParser queries) {
        this.cursor = cursor;
        this.queries = queries;
        this.operands = new OperandParser(cursor, this, queries);
    }

    Expr expression() {
        return above(Precedence.NONE);
    }

    /** Reads an expression that stops before IN, AND or any other condition. */
    Expr value() {
        return above(Precedence.MEMBERSHIP);
    }

    List<Expr> list() {
        return cursor.commaSeparated(this::expression);
    }

    /** Reads an expression whose operators all bind tighter than this. */
    private Expr above(Precedence floor) {
        int outer = cursor.enter();
        Expr left = prefixed();
        for (Precedence next = infix(); next.compareTo(floor) > 0; next = infix()) {
            cursor.wrap();
            left = continued(left, next);
            if (next == Precedence.COMPARISON && left instanceof Expr.Operator && infix() == next) {
                throw cursor.unexpected();
            }
        }
        cursor.leave(outer);
        return left;
    }

    private Expr prefixed() {
        int at = cursor.position();
        String symbol = cursor.peek().key();
        if (cursor.accept("NOT")) {
            return new Expr.Not(above(Precedence.NOT), at);
        }
        if (cursor.acceptEither("~", "@")) {
            return new Expr.Operator(symbol, List.of(above(Precedence.OTHER)), at);
        }
        if (!cursor.acceptEither("-", "+")) {
            return operands.operand();
        }
        Expr operand = above(Precedence.SIGN);
        if (symbol.equals("-") && operand instanceof Expr.Literal literal) {
            if (literal.value() instanceof Long whole) {
                return cursor.replace(literal, -whole, at);
            }
            if (literal.value() instanceof BigDecimal number) {
                return cursor.replace(literal, number.negate(), at);
            }
        }
        return new Expr.Operator(symbol, List.of(operand), at);
    }

    /** Returns how tightly the next token binds to what is before it. */
    private Precedence infix() {
        return switch (cursor.peek().key()) {
            case "OR" -> Precedence.OR;
            case "AND" -> Precedence.AND;
            case "IS", "ISNULL", "NOTNULL" -> Precedence.IS;
            case "=", "<>", "<", "<=", ">", ">=" -> Precedence.COMPARISON;
            case "BETWEEN", "IN", "LIKE", "ILIKE", "SIMILAR" -> Precedence.MEMBERSHIP;
            case "NOT" -> MEMBERSHIPS.contains(cursor.peek(1).key()) ? Precedence.MEMBERSHIP : Precedence.NONE;
            case "||", "~", "~*", "!~", "!~*", "~~", "~~*", "!~~", "!~~*" -> Precedence.OTHER;
            case "&", "|", "#", "<<", ">>", "@>", "<@", "&&", "->", "->>" -> Precedence.OTHER;
            case "OPERATOR" -> cursor.peek(1).is("(") ? Precedence.OTHER : Precedence.NONE;
            case "+", "-" -> Precedence.SUM;
            case "*", "/", "%" -> Precedence.PRODUCT;
            case "^" -> Precedence.POWER;
            case "AT" -> cursor.peek(1).is("TIME") ? Precedence.ZONE : Precedence.NONE;
            case "COLLATE" -> Precedence.COLLATE;
            case "::", "[" -> Precedence.POSTFIX;
            default -> Precedence.NONE;
        };
    }

    private Expr continued(Expr left, Precedence precedence) {
        int at = cursor.position();
        return switch (precedence) {
            case OR -> new Expr.Or(chain(left, "OR", precedence), at);
            case AND -> new Expr.And(chain(left, "AND", precedence), at);
            case IS -> test(left, at);
            case MEMBERSHIP -> negatedIf(cursor.accept("NOT"), membership(left, at));
            case ZONE -> {
                cursor.accept("AT", "TIME", "ZONE");
                yield new Expr.Call("timezone", List.of(above(precedence), left), at);
            }
            case COLLATE -> {
                cursor.take();
                List<Name> collation = cursor.dottedName();
                yield new Expr.Collate(left, collation.get(collation.size() - 1), at);
            }
            case POSTFIX ->
                cursor.accept("::") ? new Expr.Cast(left, new TypeParser(cursor).type(), at) : subscript(left, at);
            default -> {
                String symbol = symbol();
                yield seesQuantifier()
                        ? quantified(left, symbol, at)
                        : new Expr.Operator(symbol, List.of(left, above(precedence)), at);
            }
        };
    }

    private String symbol() {
        if (!cursor.accept("OPERATOR", "(")) {
            return cursor.take().key();
        }
        if (cursor.peek().text().equalsIgnoreCase("pg_catalog")) {
            cursor.take();
            cursor.expect(".");
        }
        String symbol = cursor.expect(Token.Kind.SYMBOL).key();
        cursor.expect(")");
        return symbol;
    }

    private List<Expr> chain(Expr first, String connective, Precedence precedence) {
        List<Expr> chain = new ArrayList<>(List.of(first));
        while (cursor.accept(connective)) {
            chain.add(above(precedence));
        }
        return List.copyOf(chain);
    }

    private Expr subscript(Expr array, int at) {
        cursor.expect("[");
        Expr index = expression();
        if (cursor.sees(":")) {
            throw cursor.unsupported("slices of arrays are not supported");
        }
        cursor.expect("]");
        return new Expr.Subscript(array, index, at);
    }

    private Expr test(Expr operand, int at) {
        if (!cursor.accept("IS")) {
            return negatedIf(cursor.take().is("NOTNULL"), new Expr.IsNull(operand, at));
        }
        boolean negated = cursor.accept("NOT");
        if (cursor.acceptEither("NULL", "UNKNOWN")) {
            return negatedIf(negated, new Expr.IsNull(operand, at));
        }
        if (cursor.accept("DISTINCT", "FROM")) {
            return negatedIf(negated, new Expr.IsDistinct(operand, above(Precedence.IS), at));
        }
        boolean value = cursor.accept("TRUE");
        if (!value) {
            cursor.expect("FALSE");
        }
        return negatedIf(negated, new Expr.IsBoolean(operand, value, at));
    }

    private Expr membership(Expr operand, int at) {
        if (cursor.accept("BETWEEN")) {
            if (cursor.sees("SYMMETRIC")) {
                throw cursor.unsupported("SYMMETRIC is not supported; use least and greatest");
            }
            Expr low = value();
            cursor.expect("AND");
            return new Expr.Between(operand, low, value(), at);
        }
        if (cursor.accept("IN")) {
            return queries.seesSubquery()
                    ? new Expr.QueryComparison(operand, "=", false, queries.subquery(), at)
                    : new Expr.In(operand, cursor.inParentheses(this::list), at);
        }
        if (cursor.accept("SIMILAR")) {
            cursor.expect("TO");
            Expr pattern = value();
            List<Expr> arguments = cursor.accept("ESCAPE") ? List.of(pattern, value()) : List.of(pattern);
            return new Expr.Operator("~", List.of(operand, new Expr.Call("similar_to_escape", arguments, at)), at);
        }
        boolean negated = cursor.position() != at;
        boolean ignoreCase = cursor.take().is("ILIKE");
        if (seesQuantifier()) {
            Expr quantified = quantified(operand, ignoreCase ? "~~*" : "~~", at);
            return negated ? withOtherQuantifier(quantified) : quantified;
        }
        return new Expr.Like(operand, value(), cursor.accept("ESCAPE") ? value() : null, ignoreCase, at);
    }

    /** {@code a NOT LIKE ALL (b)} is {@code NOT a LIKE ANY (b)}, and the other way round. */
    private static Expr withOtherQuantifier(Expr comparison) {
        if (comparison instanceof Expr.ArrayComparison it) {
            return new Expr.ArrayComparison(it.operand(), it.symbol(), !it.all(), it.array(), it.at());
        }
        Expr.QueryComparison it = (Expr.QueryComparison) comparison;
        return new Expr.QueryComparison(it.operand(), it.symbol(), !it.all(), it.query(), it.at());
    }

    private boolean seesQuantifier() {
        return cursor.sees("ANY", "(") || cursor.sees("SOME", "(") || cursor.sees("ALL", "(");
    }

    private Expr quantified(Expr operand, String symbol, int at) {
        boolean all = cursor.take().is("ALL");
        if (queries.seesSubquery()) {
            Query query = queries.subquery();
            return new Expr.QueryComparison(operand, symbol, all, query, at);
        }
        return new Expr.ArrayComparison(operand, symbol, all, cursor.inParentheses(this::expression), at);
    }

    private static Expr negatedIf(boolean negated, Expr condition) {
        return negated ? new Expr.Not(condition, condition.at()) : condition;
    }
}
