package io.cubeforest.cluster.partial;

import io.cubeforest.error.CubeforestException;
import io.cubeforest.error.CubeforestException.Kind;
import io.cubeforest.rollup.Filter;
import io.cubeforest.rollup.ReadHints;
import io.cubeforest.rollup.Rollup;
import io.cubeforest.schemas.node.v1.FilterTerm;
import io.cubeforest.schemas.node.v1.RollupRequest;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns a roll-up into a request to a shard, and back. */
public final class RollupCodec {
    private RollupCodec() {}

    /** Without hints, the request wants every extreme that the cube keeps. */
    public static RollupRequest encode(Rollup rollup, @Nullable ReadHints hints) {
        RollupRequest.Builder request = RollupRequest.newBuilder()
                .addAllGroupBy(rollup.groupBy())
                .addAllMeasures(rollup.measures())
                .setModulus(1);
        add(rollup.filter(), request);
        if (hints != null) {
            request.getExtremesBuilder().addAllMinima(hints.minima()).addAllMaxima(hints.maxima());
        }
        return request.build();
    }

    public static Rollup decode(RollupRequest request) {
        return new Rollup(
                filter(request.getFilterList().iterator()), request.getGroupByList(), request.getMeasuresList());
    }

    /** Returns the extremes that a request wants. A shard's groups are parts, so it must leave none of them out. */
    public static ReadHints hints(RollupRequest request) {
        RollupRequest.Extremes wanted = request.getExtremes();
        return request.hasExtremes()
                ? new ReadHints(Set.copyOf(wanted.getMinimaList()), Set.copyOf(wanted.getMaximaList()), null)
                : ReadHints.all(request.getMeasuresList());
    }

    private static void add(Filter filter, RollupRequest.Builder request) {
        FilterTerm.Builder term = FilterTerm.newBuilder();
        List<Filter> operands = List.of();
        if (filter instanceof Filter.And and) {
            term.setKind(FilterTerm.Kind.KIND_AND);
            operands = and.operands();
        } else if (filter instanceof Filter.Or or) {
            term.setKind(FilterTerm.Kind.KIND_OR);
            operands = or.operands();
        } else if (filter instanceof Filter.Not not) {
            term.setKind(FilterTerm.Kind.KIND_NOT);
            operands = List.of(not.operand());
        } else if (filter instanceof Filter.Compare compare) {
            term.setKind(FilterTerm.Kind.KIND_COMPARE)
                    .setLevel(compare.level())
                    .setOperator(compare.operator().name())
                    .addLiterals(literal(compare.literal()));
        } else if (filter instanceof Filter.In in) {
            term.setKind(FilterTerm.Kind.KIND_IN).setLevel(in.level());
            in.literals().forEach(value -> term.addLiterals(literal(value)));
        } else if (filter instanceof Filter.Like like) {
            term.setKind(FilterTerm.Kind.KIND_LIKE).setLevel(like.level()).addLiterals(literal(like.pattern()));
            if (like.escape() != null) {
                term.addLiterals(literal(like.escape().toString()));
            }
        } else {
            term.setKind(FilterTerm.Kind.KIND_IS_NULL).setLevel(((Filter.IsNull) filter).level());
        }
        request.addFilter(term.setOperands(operands.size()));
        operands.forEach(operand -> add(operand, request));
    }

    static FilterTerm.Literal literal(@Nullable Object value) {
        FilterTerm.Literal.Builder literal = FilterTerm.Literal.newBuilder();
        // Protobuf would send half a surrogate pair as '?', which may be a member.
        if (value instanceof String text
                && text.codePoints().noneMatch(c -> Character.getType(c) == Character.SURROGATE)) {
            literal.setText(text);
        } else if (value instanceof Long || value instanceof Integer) {
            literal.setInteger(((Number) value).longValue());
        } else if (value instanceof BigDecimal decimal) {
            literal.setDecimal(decimal.toString());
        } else if (value instanceof LocalDate date) {
            literal.setEpochDay(date.toEpochDay());
        } else if (value != null) {
            throw CubeforestException.invalid("a filter has a value that is not a number, a date or valid Unicode");
        }
        return literal.build();
    }

    private static Filter filter(Iterator<FilterTerm> terms) {
        if (!terms.hasNext()) {
            throw CubeforestException.invalid("the filter is cut short");
        }
        FilterTerm term = terms.next();
        List<Filter> operands = new ArrayList<>();
        while (operands.size() < term.getOperands()) {
            operands.add(filter(terms));
        }
        List<@Nullable Object> values = new ArrayList<>();
        term.getLiteralsList().forEach(literal -> values.add(value(literal)));
        return switch (term.getKind()) {
            case KIND_AND -> new Filter.And(operands);
            case KIND_OR -> new Filter.Or(operands);
            case KIND_NOT -> new Filter.Not(operands.get(0));
            case KIND_COMPARE ->
                new Filter.Compare(term.getLevel(), Filter.Operator.valueOf(term.getOperator()), values.get(0));
            case KIND_IN -> new Filter.In(term.getLevel(), values);
            case KIND_LIKE ->
                new Filter.Like(
                        term.getLevel(),
                        term.getLiterals(0).getText(),
                        values.size() > 1 ? term.getLiterals(1).getText().charAt(0) : null);
            case KIND_IS_NULL -> new Filter.IsNull(term.getLevel());
            case KIND_UNSPECIFIED, UNRECOGNIZED ->
                throw new CubeforestException(
                        Kind.UNSUPPORTED, "a node runs an older release, which does not know this filter");
        };
    }

    static @Nullable Object value(FilterTerm.Literal literal) {
        return switch (literal.getKindCase()) {
            case TEXT -> literal.getText();
            case INTEGER -> literal.getInteger();
            case DECIMAL -> new BigDecimal(literal.getDecimal());
            case EPOCH_DAY -> LocalDate.ofEpochDay(literal.getEpochDay());
            case KIND_NOT_SET -> null;
        };
    }
}
