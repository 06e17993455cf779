# Build from the repository's root: docker build -f docker/Dockerfile --target job -t fleetfix-job .
# The gateway and the dashboard: the same with --target service -t fleetfix-service
FROM maven:3.9-eclipse-temurin-17 AS build
WORKDIR /source
COPY . .
RUN mvn --batch-mode --no-transfer-progress -Dquick -DnoArchive -DskipTests package

FROM eclipse-temurin:17-jre AS service
COPY --from=build /source/job/cli/target/lib /opt/fleetfix/lib
COPY --from=build /source/job/cli/target/fleetfix.jar /opt/fleetfix/fleetfix.jar
RUN install -d -o 9999 -g 9999 /data /scrape
USER 9999:9999
ENV LC_ALL=C.UTF-8
EXPOSE 2101 8080
ENTRYPOINT ["java", "-XX:+UseParallelGC", "-XX:MaxRAMPercentage=60", "-XX:+ExitOnOutOfMemoryError", "-jar", "/opt/fleetfix/fleetfix.jar"]
CMD ["serve", "--data", "/data", "--bind", "0.0.0.0"]

FROM flink:2.2.1-java17 AS job
COPY --from=build /source/job/pipeline/target/fleetfix-job.jar /opt/flink/usrlib/fleetfix-job.jar
# A new volume takes its owner from the image.
USER root
RUN install -d -o flink -g flink /flink-data
USER flink
