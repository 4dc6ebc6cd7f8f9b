package io.cubeforest.service.catalog;

import io.cubeforest.service.functions.Identifiers;
import io.cubeforest.service.types.SqlType;
import io.cubeforest.sql.SqlState;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Turns the names of tables, types, functions and schemas into their object ids, and back. */
final class ObjectNames {
    private ObjectNames() {}

    static long id(SqlType kind, String name, CatalogSession session) {
        if (name.matches("\\d{1,9}|-")) {
            return name.equals("-") ? 0 : Long.parseLong(name);
        }
        return find(kind, name, session).orElseThrow(() -> switch (kind) {
            case REGCLASS -> SqlState.UNDEFINED_TABLE.error("relation \"" + name + "\" does not exist");
            case REGTYPE -> SqlState.UNDEFINED_OBJECT.error("type \"" + name + "\" does not exist");
            case REGPROC -> SqlState.UNDEFINED_FUNCTION.error("function \"" + name + "\" does not exist");
            default -> SqlState.INVALID_SCHEMA_NAME.error("schema \"" + name + "\" does not exist");
        });
    }

    static Optional<Long> find(SqlType kind, String name, CatalogSession session) {
        if (kind == SqlType.REGTYPE) {
            String bare = name.replaceFirst("^pg_catalog\\.", "").replaceFirst("^int$", "int4");
            return Stream.of(SqlType.values())
                    .filter(type -> type.sqlName().equalsIgnoreCase(bare)
                            || type.typeName().equalsIgnoreCase(bare)
                            || (type.isArray()
                                    && bare.equalsIgnoreCase(type.element().typeName() + "[]")))
                    .map(type -> (long) type.oid())
                    .findFirst();
        }
        List<String> parts = Identifiers.parse(name);
        String last = parts.get(parts.size() - 1);
        String schema = parts.size() > 1 ? parts.get(parts.size() - 2) : null;
        return switch (kind) {
            case REGCLASS ->
                Relation.all(session)
                        .filter(relation -> relation.isNamed(schema, last))
                        .map(Relation::oid)
                        .findFirst();
            case REGPROC ->
                Optional.of(last).filter(TypeFacts.FUNCTIONS::contains).map(TypeFacts::functionOid);
            default -> Schema.named(last).map(found -> found.oid);
        };
    }

    static String name(SqlType kind, long id, CatalogSession session) {
        Optional<String> name = switch (kind) {
            case REGCLASS ->
                relation(id, session)
                        .map(relation -> (relation.schema().isVisible() ? "" : relation.schema() + ".")
                                + Identifiers.quote(relation.name()));
            case REGTYPE -> SqlType.ofOid(id).map(SqlType::sqlName);
            case REGPROC ->
                TypeFacts.FUNCTIONS.stream()
                        .filter(function -> TypeFacts.functionOid(function) == id)
                        .findFirst();
            default ->
                Stream.of(Schema.values())
                        .filter(schema -> schema.oid == id)
                        .map(Schema::toString)
                        .findFirst();
        };
        return name.orElse(id == 0 ? "-" : Long.toString(id));
    }

    static Optional<Relation> relation(long id, CatalogSession session) {
        return Relation.all(session).filter(relation -> relation.oid() == id).findFirst();
    }
}
