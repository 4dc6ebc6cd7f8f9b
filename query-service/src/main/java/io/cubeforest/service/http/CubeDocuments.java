package io.cubeforest.service.http;

import io.cubeforest.cube.Attribute;
import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.service.engine.SnapshotVersion;
import io.cubeforest.service.plan.CubeDescription;
import io.cubeforest.service.status.ForestSizes;
import io.cubeforest.sql.SqlQuoting;
import io.cubeforest.template.Node;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The bodies of {@code /v1/cube} and {@code /v1/forest}. */
final class CubeDocuments {
    record CubeBody(
            String name,
            String sql,
            String timeZone,
            boolean keepEvents,
            List<DimensionBody> dimensions,
            List<MeasureBody> measures,
            List<AttributeBody> attributes,
            long snapshot,
            long ageMs) {}

    record DimensionBody(String name, boolean time, List<LevelBody> levels, List<List<String>> hierarchies) {}

    record LevelBody(
            String name,
            String sql,
            String type,
            @Nullable String unit,
            @Nullable String weekStart,
            @Nullable Integer fiscalYearStart) {}

    record MeasureBody(String name, String sql, int scale, List<String> aggregates) {}

    record AttributeBody(
            String name, String sql, String type, @Nullable String timeDimension) {}

    record ForestBody(List<NodeBody> nodes) {}

    record NodeBody(
            String path,
            @Nullable Integer parent,
            @Nullable String level,
            boolean continuesSpine,
            boolean pruned,
            long entries,
            long bytes) {}

    private CubeDocuments() {}

    static CubeBody cube(Cube cube, SnapshotVersion version) {
        return new CubeBody(
                cube.name(),
                SqlQuoting.name(cube.name()),
                cube.timeZone().normalized().getId().replaceFirst("^Z$", "UTC"),
                cube.keepsEvents(),
                cube.dimensions().stream().map(CubeDocuments::dimension).toList(),
                cube.measures().stream().map(CubeDocuments::measure).toList(),
                cube.attributes().stream().map(CubeDocuments::attribute).toList(),
                version.snapshot(),
                version.ageMillis());
    }

    static ForestBody forest(ForestSizes forest) {
        return new ForestBody(forest.template().nodes().stream()
                .map(node -> node(forest, node))
                .toList());
    }

    private static DimensionBody dimension(Dimension dimension) {
        return new DimensionBody(
                dimension.name(),
                dimension.isTime(),
                dimension.levels().stream().map(CubeDocuments::level).toList(),
                dimension.hierarchies().stream()
                        .map(hierarchy -> hierarchy.stream().map(Level::name).toList())
                        .toList());
    }

    private static LevelBody level(Level level) {
        return new LevelBody(
                level.name(),
                SqlQuoting.name(level.name()),
                Json.word(level.type()),
                level.unitName(),
                CubeDescription.weekStart(level),
                level.isFiscal() ? level.calendar().fiscalYearStart().getValue() : null);
    }

    private static MeasureBody measure(Measure measure) {
        return new MeasureBody(
                measure.name(), SqlQuoting.name(measure.name()), measure.scale(), CubeDescription.aggregates(measure));
    }

    private static AttributeBody attribute(Attribute attribute) {
        return new AttributeBody(
                attribute.name(),
                SqlQuoting.name(attribute.name()),
                Json.word(attribute.type()),
                attribute.timeDimensions().stream()
                        .map(Dimension::name)
                        .findFirst()
                        .orElse(null));
    }

    private static NodeBody node(ForestSizes forest, Node node) {
        Node parent = node.parent();
        ForestSizes.Size size = forest.nodes().get(node.id());
        return new NodeBody(
                node.toString(),
                parent == null ? null : parent.id(),
                parent == null ? null : node.level().name(),
                parent != null
                        && node.equals(forest.template().spineChild(parent).orElse(null)),
                node.isPruned(),
                size.entries(),
                size.bytes());
    }
}
