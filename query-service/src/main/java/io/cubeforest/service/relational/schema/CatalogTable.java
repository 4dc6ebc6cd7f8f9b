package io.cubeforest.service.relational.schema;

import io.cubeforest.service.types.Session;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A small table whose rows are made for each statement that reads it. */
public record CatalogTable(String name, List<Field> fields, Function<Session, List<@Nullable Object[]>> rows) {}
