package io.cubeforest.sql.tree;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** An expression or a condition. Parentheses leave no node. */
public sealed interface Expr {
    int at();

    /**
     * A constant. A minus sign before a number is part of it.
     *
     * @param value null, a Boolean, a String, a Long for digits that fit one, or else a BigDecimal
     * @param index its place among the statement's literals, or -1 if it was written as a keyword
     */
    record Literal(@Nullable Object value, int index, int at) implements Expr {}

    /** {@code $1} or the first {@code ?} has the index 0. */
    record Parameter(int index, int at) implements Expr {}

    /** A column's name after any qualifiers, as in {@code public.sales.city}. */
    record Column(List<Name> qualifiers, Name name, int at) implements Expr {}

    /** {@code *} or {@code sales.*}, as an item of SELECT. */
    record Star(List<Name> qualifiers, int at) implements Expr {}

    /**
     * A prefix operator with one operand, or an infix one with two. {@code !=} is read as {@code <>}, and
     * {@code OPERATOR(pg_catalog.~)} as {@code ~}. {@code a SIMILAR TO b} is {@code a ~ similar_to_escape(b)}.
     */
    record Operator(String symbol, List<Expr> operands, int at) implements Expr {}

    record And(List<Expr> operands, int at) implements Expr {}

    record Or(List<Expr> operands, int at) implements Expr {}

    /** Also stands around the node of {@code NOT IN}, {@code NOT LIKE}, {@code IS NOT NULL} and their like. */
    record Not(Expr operand, int at) implements Expr {}

    record IsNull(Expr operand, int at) implements Expr {}

    /** {@code IS TRUE} or {@code IS FALSE}. */
    record IsBoolean(Expr operand, boolean value, int at) implements Expr {}

    record IsDistinct(Expr left, Expr right, int at) implements Expr {}

    record Between(Expr operand, Expr low, Expr high, int at) implements Expr {}

    record In(Expr operand, List<Expr> candidates, int at) implements Expr {}

    /** LIKE or ILIKE. Which escape holds when none is given depends on the dialect. */
    record Like(Expr operand, Expr pattern, @Nullable Expr escape, boolean ignoreCase, int at) implements Expr {}

    /** {@code a = ANY (array)} or {@code a < ALL (array)}. */
    record ArrayComparison(Expr operand, String symbol, boolean all, Expr array, int at) implements Expr {}

    /** {@code a < ALL (SELECT ...)}, and {@code a IN (SELECT ...)} as {@code = ANY}. */
    record QueryComparison(Expr operand, String symbol, boolean all, Query query, int at) implements Expr {}

    record Subquery(Query query, int at) implements Expr {}

    record Exists(Query query, int at) implements Expr {}

    /** {@code ARRAY(SELECT ...)}. */
    record ArrayQuery(Query query, int at) implements Expr {}

    record Array(List<Expr> elements, int at) implements Expr {}

    record Subscript(Expr array, Expr index, int at) implements Expr {}

    /** {@code (a, b)} or {@code ROW(a, b)}. */
    record Row(List<Expr> fields, int at) implements Expr {}

    /** {@code (record).name}. */
    record Field(Expr record, Name name, int at) implements Expr {}

    /** With an operand, each {@code when} is a value that it is compared with. */
    record Case(
            @Nullable Expr operand,
            List<When> branches,
            @Nullable Expr otherwise,
            int at) implements Expr {}

    record When(Expr when, Expr then) {}

    /** {@code CAST(a AS t)}, {@code a::t}, or a typed literal such as {@code DATE '2024-03-01'}. */
    record Cast(Expr operand, TypeName type, int at) implements Expr {}

    record Collate(Expr operand, Name collation, int at) implements Expr {}

    /**
     * A call of any kind of function. Special syntax becomes the call that PostgreSQL makes of it: {@code extract},
     * {@code substring}, {@code position}, {@code overlay}, {@code btrim}, {@code ltrim}, {@code rtrim},
     * {@code timezone}, and {@code current_date} and its like with no arguments. COALESCE, NULLIF, GREATEST, LEAST and
     * GROUPING are calls too.
     *
     * @param name folded, and without {@code pg_catalog}; any other schema stays before it, with a dot
     * @param star whether it was written as {@code count(*)}, which has no arguments
     * @param orderBy the ORDER BY among the arguments, or that of WITHIN GROUP
     */
    record Call(
            String name,
            List<Expr> arguments,
            boolean star,
            boolean distinct,
            List<SortKey> orderBy,
            boolean withinGroup,
            @Nullable Expr filter,
            @Nullable Window over,
            int at)
            implements Expr {
        public Call(String name, List<Expr> arguments, int at) {
            this(name, arguments, false, false, List.of(), false, null, null, at);
        }
    }
}
