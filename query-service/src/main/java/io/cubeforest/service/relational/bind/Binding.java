package io.cubeforest.service.relational.bind;

import io.cubeforest.cube.Cube;
import io.cubeforest.service.relational.algebra.Algebra;
import io.cubeforest.service.relational.algebra.Direction;
import io.cubeforest.service.relational.algebra.Literals;
import io.cubeforest.service.relational.schema.Catalog;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.Dialect;
import io.cubeforest.sql.tree.Expr;
import io.cubeforest.sql.tree.Name;
import io.cubeforest.sql.tree.Query;
import io.cubeforest.sql.tree.SortKey;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Supplier;
import org.apache.calcite.rex.RexNode;

/** What all parts of one statement share while they are bound. */
public final class Binding {
    final Algebra algebra;
    final Dialect dialect;
    final Catalog catalog;
    final Literals literals;
    final Supplier<Cube> cube;
    final Typing typing;

    /** Where each reference to a column was written, for the error if it turns out not to be grouped. */
    final IdentityHashMap<RexNode, Expr.Column> references = new IdentityHashMap<>();

    /** The types of the parameters are filled in, wherever they are unknown and a use decides them. */
    public Binding(
            Algebra algebra,
            Dialect dialect,
            Catalog catalog,
            Literals literals,
            List<SqlType> parameters,
            Supplier<Cube> cube) {
        this.algebra = algebra;
        this.dialect = dialect;
        this.catalog = catalog;
        this.literals = literals;
        this.cube = cube;
        this.typing = new Typing(catalog.functions(), dialect, parameters);
    }

    public Relation bind(Query query) {
        return new QueryBinder(this, null, null).bind(query);
    }

    /** Tells whether a name, as it was written, means one that a table or a query has. */
    boolean matches(Name written, String name) {
        return dialect == Dialect.NATIVE
                ? written.text().equalsIgnoreCase(name)
                : written.folded().equals(name);
    }

    /** Tells whether a name is written as {@code time.year}, which PostgreSQL's protocol does not take. */
    boolean isQualifiedByDimension(Expr.Column column) {
        return dialect == Dialect.NATIVE
                && column.qualifiers().size() == 1
                && cube.get()
                        .findLevel(column.name().text())
                        .filter(level -> matches(
                                column.qualifiers().get(0),
                                cube.get().dimensionOf(level).name()))
                        .isPresent();
    }

    /** Returns the name that an alias gives. */
    String named(Name alias) {
        return dialect == Dialect.NATIVE ? alias.text() : alias.folded();
    }

    Direction direction(SortKey key) {
        Boolean nullsFirst = key.nullsFirst();
        return new Direction(
                key.descending(), nullsFirst != null ? nullsFirst : key.descending() && dialect == Dialect.POSTGRES);
    }
}
