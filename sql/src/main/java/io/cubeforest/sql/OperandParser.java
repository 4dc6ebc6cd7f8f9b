package io.cubeforest.sql;

import io.cubeforest.sql.Token.Kind;
import io.cubeforest.sql.tree.Expr;
import io.cubeforest.sql.tree.Name;
import io.cubeforest.sql.tree.TypeName;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Reads what operators stand between: constants, names, calls, CASE, and anything in parentheses. */
record OperandParser(TokenCursor cursor, ExpressionParser expressions, QueryParser queries) {
    private static final Set<String> INTERVAL_FIELDS = Keywords.of("YEAR MONTH DAY HOUR MINUTE SECOND");

    Expr operand() {
        Token token = cursor.peek();
        return switch (token.kind()) {
            case STRING, NUMBER -> cursor.literal();
            case PARAMETER -> cursor.parameter();
            case SYMBOL, END -> parenthesized(token.start());
            case WORD, QUOTED -> token.isName() ? named(token.start()) : keyword(token);
        };
    }

    private Expr parenthesized(int at) {
        if (queries.seesSubquery()) {
            return new Expr.Subquery(queries.subquery(), at);
        }
        cursor.expect("(");
        List<Expr> fields = expressions.list();
        cursor.expect(")");
        Expr inner = fields.size() == 1 ? fields.get(0) : new Expr.Row(fields, at);
        return cursor.accept(".") ? new Expr.Field(inner, cursor.label(), at) : inner;
    }

    private Expr keyword(Token token) {
        int at = token.start();
        if (cursor.accept("NULL")) {
            return new Expr.Literal(null, -1, at);
        }
        if (cursor.acceptEither("TRUE", "FALSE")) {
            return new Expr.Literal(token.is("TRUE"), -1, at);
        }
        if (cursor.accept("CASE")) {
            return branches(at);
        }
        if (cursor.accept("CAST", "(")) {
            Expr operand = expressions.expression();
            cursor.expect("AS");
            TypeName type = new TypeParser(cursor).type();
            cursor.expect(")");
            return new Expr.Cast(operand, type, at);
        }
        if (cursor.accept("ARRAY", "[")) {
            List<Expr> elements = cursor.sees("]") ? List.of() : expressions.list();
            cursor.expect("]");
            return new Expr.Array(elements, at);
        }
        if (cursor.accept("ARRAY")) {
            return new Expr.ArrayQuery(queries.subquery(), at);
        }
        if (cursor.sees("LEFT", "(") || cursor.sees("RIGHT", "(") || cursor.sees("CURRENT_SCHEMA", "(")) {
            return calls().call(List.of(cursor.label()));
        }
        if (!Keywords.CLOCK.contains(token.key()) && !Keywords.CONNECTION.contains(token.key())) {
            throw cursor.unexpected();
        }
        Expr call = new Expr.Call(cursor.label().folded(), List.of(), at);
        if ((token.is("CURRENT_TIMESTAMP") || token.is("LOCALTIMESTAMP")) && cursor.sees("(")) {
            String type = token.is("LOCALTIMESTAMP") ? "timestamp" : "timestamptz";
            return new Expr.Cast(
                    call, new TypeName(type, cursor.listInParentheses(cursor::smallNumber), false, at), at);
        }
        return call;
    }

    private Expr branches(int at) {
        Expr operand = cursor.sees("WHEN") ? null : expressions.expression();
        List<Expr.When> branches = new ArrayList<>();
        cursor.expect("WHEN");
        do {
            Expr when = expressions.expression();
            cursor.expect("THEN");
            branches.add(new Expr.When(when, expressions.expression()));
        } while (cursor.accept("WHEN"));
        Expr otherwise = cursor.accept("ELSE") ? expressions.expression() : null;
        cursor.expect("END");
        return new Expr.Case(operand, List.copyOf(branches), otherwise, at);
    }

    private Expr named(int at) {
        TypeParser types = new TypeParser(cursor);
        if (types.seesTypedLiteral()) {
            TypeName type = types.typeOfLiteral();
            if (cursor.peek().kind() != Kind.STRING) {
                throw cursor.unexpected();
            }
            Expr.Literal text = cursor.literal();
            return new Expr.Cast(type.name().equals("interval") ? withField(text) : text, type, at);
        }
        if (cursor.sees("EXISTS", "(")) {
            cursor.take();
            return new Expr.Exists(queries.subquery(), at);
        }
        if (cursor.sees("ROW", "(")) {
            cursor.take();
            return new Expr.Row(cursor.inParentheses(expressions::list), at);
        }
        List<Name> names = cursor.dottedName();
        if (cursor.sees("(")) {
            return calls().call(names);
        }
        int last = names.size() - 1;
        return new Expr.Column(last == 0 ? List.of() : names.subList(0, last), names.get(last), at);
    }

    /** Reads the unit in {@code INTERVAL '3' DAY} into the text. */
    private Expr withField(Expr.Literal amount) {
        if (!INTERVAL_FIELDS.contains(cursor.peek().key())) {
            return amount;
        }
        if (!String.valueOf(amount.value()).matches("[+-]?[0-9]+")
                || cursor.peek(1).is("TO")) {
            throw cursor.unsupported("write the units inside the quotes, as in INTERVAL '1 day 2 hours'");
        }
        return cursor.replace(amount, amount.value() + " " + cursor.take().text(), amount.at());
    }

    private CallParser calls() {
        return new CallParser(cursor, expressions, queries);
    }
}
