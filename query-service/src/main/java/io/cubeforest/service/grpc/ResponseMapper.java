package io.cubeforest.service.grpc;

import io.cubeforest.cube.Cube;
import io.cubeforest.cube.Dimension;
import io.cubeforest.cube.Level;
import io.cubeforest.cube.Measure;
import io.cubeforest.error.CubeforestException;
import io.cubeforest.schemas.v1.DescribeResponse;
import io.cubeforest.schemas.v1.Levels;
import io.cubeforest.schemas.v1.Snapshot;
import io.cubeforest.schemas.v1.Type;
import io.cubeforest.service.engine.ErrorMapper;
import io.cubeforest.service.engine.Offset;
import io.cubeforest.service.engine.SnapshotVersion;
import io.cubeforest.service.plan.CubeDescription;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.util.List;
import java.util.Objects;

/** Turns descriptions and failures into the protocol's messages and statuses. */
final class ResponseMapper {
    // A status travels in a header of at most 8 KiB, where one character may take nine bytes.
    private static final int DESCRIPTION_CHARS_MAX = 800;

    private ResponseMapper() {}

    static StatusRuntimeException error(Throwable failure) {
        CubeforestException known = ErrorMapper.report(failure);
        Status status = switch (known.kind()) {
            case INVALID -> Status.INVALID_ARGUMENT;
            case UNSUPPORTED -> Status.UNIMPLEMENTED;
            case LIMIT -> Status.RESOURCE_EXHAUSTED;
            case CANCELLED -> Status.DEADLINE_EXCEEDED; // A client that cancelled is no longer listening.
            case UNAVAILABLE -> Status.UNAVAILABLE;
            case CONFLICT -> Status.FAILED_PRECONDITION;
            case UNREADABLE -> Status.DATA_LOSS;
            case IO -> Status.INTERNAL;
        };
        String message = String.valueOf(known.getMessage());
        int half = DESCRIPTION_CHARS_MAX / 2;
        return status.withDescription(
                        message.length() <= DESCRIPTION_CHARS_MAX
                                ? message
                                : message.substring(0, half) + "..." + message.substring(message.length() - half))
                .asRuntimeException();
    }

    private static Snapshot snapshot(SnapshotVersion version) {
        Snapshot.Builder message = Snapshot.newBuilder()
                .setId(version.snapshot())
                .setCommittedAtMillis(version.committedAt().toEpochMilli())
                .setAgeMillis(version.ageMillis());
        for (Offset offset : version.offsets()) {
            message.addOffsets(io.cubeforest.schemas.v1.Offset.newBuilder()
                    .setTopic(offset.topic())
                    .setPartition(offset.partition())
                    .setNextOffset(offset.nextOffset()));
        }
        return message.build();
    }

    static DescribeResponse description(Cube cube, SnapshotVersion version) {
        DescribeResponse.Builder message = DescribeResponse.newBuilder()
                .setName(cube.name())
                .setTimeZone(cube.timeZone().getId())
                .setSnapshot(snapshot(version));
        for (Dimension dimension : cube.dimensions()) {
            DescribeResponse.Dimension.Builder described =
                    message.addDimensionsBuilder().setName(dimension.name());
            for (Level level : dimension.levels()) {
                described
                        .addLevelsBuilder()
                        .setName(level.name())
                        .setType(level.type() == Level.Type.TEXT ? Type.TYPE_TEXT : Type.TYPE_INTEGER)
                        .setUnit(Objects.toString(level.unitName(), ""))
                        .setWeekStart(Objects.toString(CubeDescription.weekStart(level), ""))
                        .setFiscalYearStart(
                                level.isFiscal()
                                        ? level.calendar().fiscalYearStart().getValue()
                                        : 0);
            }
            for (List<Level> hierarchy : dimension.hierarchies()) {
                described.addHierarchies(Levels.newBuilder()
                        .addAllLevels(hierarchy.stream().map(Level::name).toList()));
            }
        }
        for (Measure measure : cube.measures()) {
            message.addMeasuresBuilder()
                    .setName(measure.name())
                    .setScale(measure.scale())
                    .addAllAggregates(CubeDescription.aggregates(measure));
        }
        return message.build();
    }
}
