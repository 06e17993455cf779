# Build from the repository's root: docker build -f docker/Dockerfile --target job -t fleetfix-job .
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY . .
RUN mvn --batch-mode --no-transfer-progress -Dquick -DskipTests package

FROM flink:2.2.1-java17 AS job
COPY --from=build /source/job/pipeline/target/fleetfix-job.jar /opt/flink/usrlib/fleetfix-job.jar
# A new volume takes its owner from the image.
USER root
RUN install -d -o flink -g flink /flink-data
USER flink
