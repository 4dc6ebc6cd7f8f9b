package io.cubeforest.cluster.partial;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.query.Condition;
import io.cubeforest.query.Expression;
import io.cubeforest.query.Query;
import io.cubeforest.query.Scan;
import io.cubeforest.rollup.Filter;
import io.cubeforest.schemas.node.v1.RollupRequest;
import io.cubeforest.schemas.node.v1.ScanRequest;
import io.cubeforest.schemas.node.v1.ScanTerm;
import io.cubeforest.schemas.node.v1.ScanTerm.Kind;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Supplier;

/** Turns a scan into a request to a shard, and back. */
public final class ScanCodec {
    private ScanCodec() {}

    public static RollupRequest encode(Scan scan) {
        ScanRequest.Builder request = ScanRequest.newBuilder()
                .setKeys(scan.keys().size())
                .setListsEvents(scan.listsEvents())
                .setLimit(scan.limit());
        add(scan.where(), request);
        scan.keys().forEach(key -> add(key, request));
        scan.totals().forEach(total -> add(total.value(), request.addExtremes(total.extremes())));
        scan.order()
                .forEach(key -> request.addOrderBuilder()
                        .setKey(key.key())
                        .setDescending(key.direction() == Query.Direction.DESCENDING)
                        .setNullsFirst(key.nulls() == Query.Nulls.FIRST));
        return RollupRequest.newBuilder().setScan(request).setModulus(1).build();
    }

    public static Scan decode(ScanRequest request) {
        Iterator<ScanTerm> terms = request.getTermsList().iterator();
        Condition where = condition(terms);
        List<Expression> keys = several(request.getKeys(), () -> expression(terms));
        if (!request.getListsEvents()) {
            return Scan.ofGroups(
                    where,
                    keys,
                    request.getExtremesList().stream()
                            .map(extremes -> new Scan.Total(expression(terms), extremes))
                            .toList());
        }
        List<Scan.Order> order = request.getOrderList().stream()
                .map(key -> new Scan.Order(
                        key.getKey(),
                        key.getDescending() ? Query.Direction.DESCENDING : Query.Direction.ASCENDING,
                        key.getNullsFirst() ? Query.Nulls.FIRST : Query.Nulls.LAST))
                .toList();
        return Scan.ofEvents(where, keys, order, request.getLimit());
    }

    private static void add(Condition condition, ScanRequest.Builder request) {
        if (condition instanceof Condition.And and) {
            request.addTerms(term(Kind.KIND_AND).setOperands(and.operands().size()));
            and.operands().forEach(operand -> add(operand, request));
        } else if (condition instanceof Condition.Or or) {
            request.addTerms(term(Kind.KIND_OR).setOperands(or.operands().size()));
            or.operands().forEach(operand -> add(operand, request));
        } else if (condition instanceof Condition.Not not) {
            add(not.operand(), request.addTerms(term(Kind.KIND_NOT)));
        } else if (condition instanceof Condition.Compare compare) {
            add(
                    compare.left(),
                    request.addTerms(
                            term(Kind.KIND_COMPARE).setName(compare.operator().name())));
            add(compare.right(), request);
        } else if (condition instanceof Condition.In in) {
            add(
                    in.operand(),
                    request.addTerms(
                            term(Kind.KIND_IN).setOperands(in.candidates().size())));
            in.candidates().forEach(candidate -> add(candidate, request));
        } else if (condition instanceof Condition.Like like) {
            ScanTerm.Builder term = term(Kind.KIND_LIKE).addLiterals(RollupCodec.literal(like.pattern()));
            if (like.escape() != null) {
                term.addLiterals(RollupCodec.literal(like.escape().toString()));
            }
            add(like.operand(), request.addTerms(term));
        } else {
            add(((Condition.IsNull) condition).operand(), request.addTerms(term(Kind.KIND_IS_NULL)));
        }
    }

    private static void add(Expression expression, ScanRequest.Builder request) {
        if (expression instanceof Expression.LevelValue column) {
            request.addTerms(term(Kind.KIND_COLUMN).setName(column.level()));
        } else if (expression instanceof Expression.Literal literal) {
            request.addTerms(term(Kind.KIND_LITERAL).addLiterals(RollupCodec.literal(literal.value())));
        } else if (expression instanceof Expression.Arithmetic operation) {
            add(
                    operation.left(),
                    request.addTerms(term(Kind.KIND_ARITHMETIC)
                            .setName(operation.operator().name())));
            add(operation.right(), request);
        } else {
            throw CubeforestException.invalid(expression + " is not a value of one event");
        }
    }

    private static ScanTerm.Builder term(Kind kind) {
        return ScanTerm.newBuilder().setKind(kind);
    }

    private static Condition condition(Iterator<ScanTerm> terms) {
        ScanTerm term = next(terms);
        return switch (term.getKind()) {
            case KIND_AND -> new Condition.And(several(term.getOperands(), () -> condition(terms)));
            case KIND_OR -> new Condition.Or(several(term.getOperands(), () -> condition(terms)));
            case KIND_NOT -> new Condition.Not(condition(terms));
            case KIND_COMPARE ->
                new Condition.Compare(expression(terms), Filter.Operator.valueOf(term.getName()), expression(terms));
            case KIND_IN -> new Condition.In(expression(terms), several(term.getOperands(), () -> expression(terms)));
            case KIND_LIKE ->
                new Condition.Like(
                        expression(terms),
                        term.getLiterals(0).getText(),
                        term.getLiteralsCount() > 1
                                ? term.getLiterals(1).getText().charAt(0)
                                : null);
            case KIND_IS_NULL -> new Condition.IsNull(expression(terms));
            default -> throw unknown();
        };
    }

    private static Expression expression(Iterator<ScanTerm> terms) {
        ScanTerm term = next(terms);
        return switch (term.getKind()) {
            case KIND_COLUMN -> Expression.column(term.getName());
            case KIND_LITERAL -> new Expression.Literal(RollupCodec.value(term.getLiterals(0)));
            case KIND_ARITHMETIC ->
                new Expression.Arithmetic(
                        expression(terms), Expression.Operator.valueOf(term.getName()), expression(terms));
            default -> throw unknown();
        };
    }

    private static <T> List<T> several(int count, Supplier<T> item) {
        List<T> items = new ArrayList<>();
        while (items.size() < count) {
            items.add(item.get());
        }
        return items;
    }

    private static ScanTerm next(Iterator<ScanTerm> terms) {
        if (!terms.hasNext()) {
            throw CubeforestException.invalid("the scan is cut short");
        }
        return terms.next();
    }

    private static CubeforestException unknown() {
        return new CubeforestException(
                CubeforestException.Kind.UNSUPPORTED, "a node runs an older release, which does not know this scan");
    }
}
