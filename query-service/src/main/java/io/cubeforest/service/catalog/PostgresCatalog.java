package io.cubeforest.service.catalog;

import io.cubeforest.service.functions.Functions;
import io.cubeforest.service.functions.Identifiers;
import io.cubeforest.service.functions.Routines;
import io.cubeforest.service.relational.schema.Catalog;
import io.cubeforest.service.relational.schema.CatalogTable;
import io.cubeforest.service.relational.schema.Field;
import io.cubeforest.service.types.SqlType;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The catalog as the planner sees it. Statements that use it must run with a {@link CatalogSession}. */
public final class PostgresCatalog implements Catalog {
    private final Functions functions = allFunctions();
    private final Map<Relation, CatalogTable> tables =
            Relation.SYSTEM.stream().collect(Collectors.toMap(relation -> relation, PostgresCatalog::tableOf));
    private final CatalogTable keywords = new CatalogTable(
            "pg_get_keywords",
            List.of(new Field("word", SqlType.TEXT), new Field("catcode", SqlType.CHAR)),
            session -> Identifiers.KEYWORDS.entrySet().stream()
                    .map(keyword -> new Object[] {keyword.getKey(), keyword.getValue()})
                    .toList());

    @Override
    public Functions functions() {
        return functions;
    }

    @Override
    public @Nullable CatalogTable table(@Nullable String schema, String name) {
        return Relation.SYSTEM.stream()
                .filter(relation -> relation.isNamed(schema, name))
                .findFirst()
                .map(tables::get)
                .orElse(null);
    }

    @Override
    public @Nullable CatalogTable tableFunction(String name) {
        return name.equals(keywords.name()) ? keywords : null;
    }

    private static Functions allFunctions() {
        Routines routines = new Routines();
        SessionFunctions.addTo(routines);
        ObjectFunctions.addTo(routines);
        return Functions.STANDARD.with(routines.list());
    }

    private static CatalogTable tableOf(Relation relation) {
        List<Field> fields = relation.columns().stream()
                .map(column -> new Field(column.name(), column.type()))
                .toList();
        return new CatalogTable(relation.name(), fields, session -> {
            Stream<Row> rows = relation.schema() == Schema.PG_CATALOG
                    ? PgCatalogRows.of(relation.name(), (CatalogSession) session)
                    : InformationSchemaRows.of(relation.name(), (CatalogSession) session);
            return rows.map(row -> row.toArray(relation)).toList();
        });
    }
}
