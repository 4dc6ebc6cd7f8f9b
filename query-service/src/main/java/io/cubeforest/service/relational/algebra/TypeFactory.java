package io.cubeforest.service.relational.algebra;

import io.cubeforest.service.types.SqlType;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.calcite.rel.type.RelDataType;
import org.apache.calcite.rel.type.RelDataTypeImpl;
import org.apache.calcite.rel.type.RelDataTypeSystem;
import org.apache.calcite.sql.type.SqlTypeFactoryImpl;
import org.apache.calcite.sql.type.SqlTypeName;

/** Carries PostgreSQL's types through Calcite, which needs to know only which of them is the boolean. */
final class TypeFactory extends SqlTypeFactoryImpl {
    static final TypeFactory INSTANCE = new TypeFactory();

    private final List<RelDataType> types;

    private TypeFactory() {
        super(RelDataTypeSystem.DEFAULT);
        RelDataType bool = createTypeWithNullability(createSqlType(SqlTypeName.BOOLEAN), true);
        this.types = Arrays.stream(SqlType.values())
                .map(type -> type == SqlType.BOOL ? bool : canonize(new Opaque(type)))
                .toList();
    }

    static SqlType sqlType(RelDataType type) {
        return type instanceof Opaque opaque ? opaque.type : SqlType.BOOL;
    }

    @SuppressWarnings("EnumOrdinal")
    RelDataType of(SqlType type) {
        return types.get(type.ordinal());
    }

    RelDataType row(List<SqlType> columns) {
        return createStructType(
                columns.stream().map(this::of).toList(),
                IntStream.range(0, columns.size()).mapToObj(i -> "$" + i).toList());
    }

    /** The binder gives the inputs of a set operation the same types. */
    @Override
    public RelDataType leastRestrictive(List<RelDataType> alike) {
        return alike.get(0);
    }

    private static final class Opaque extends RelDataTypeImpl {
        private final SqlType type;

        Opaque(SqlType type) {
            this.type = type;
            computeDigest();
        }

        @Override
        protected void generateTypeString(StringBuilder text, boolean withDetail) {
            text.append("pg_catalog.").append(type.typeName());
        }

        @Override
        public boolean isNullable() {
            return true;
        }

        @Override
        public SqlTypeName getSqlTypeName() {
            return SqlTypeName.OTHER;
        }
    }
}
