package io.fleetfix.positioning.gnss.codec;

import io.fleetfix.positioning.gnss.Correction;
import io.fleetfix.positioning.gnss.Epoch;
import io.fleetfix.positioning.gnss.Satellite;
import io.fleetfix.positioning.testing.Collected;
import java.util.ArrayList;
import java.util.List;

/** What a stream gives, with a new decoder for each frame, as in the job. */
final class Decoded implements StreamDecoder.Listener {
    final List<Epoch> epochs = new ArrayList<>();
    final List<Station> stations = new ArrayList<>();
    final List<SensorSample> samples = new ArrayList<>();
    final List<WheelSample> wheels = new ArrayList<>();
    final List<String> complaints = new ArrayList<>();
    int glonassChannel = StreamDecoder.UNKNOWN_CHANNEL;
    private StreamState state = StreamState.NEW;

    void feed(byte[]... frames) {
        for (byte[] frame : frames) {
            StreamDecoder decoder = new StreamDecoder(state, this);
            decoder.feed(frame, Collected.START_GPS_NS);
            state = decoder.state();
        }
    }

    @Override
    public void epoch(Station station, Epoch epoch) {
        stations.add(station);
        epochs.add(epoch);
    }

    @Override
    public void sensors(List<SensorSample> more) {
        samples.addAll(more);
    }

    @Override
    public void wheel(WheelSample sample) {
        wheels.add(sample);
    }

    @Override
    public int glonassChannel(Satellite satellite) {
        return glonassChannel;
    }

    @Override
    public void corrections(String provider, List<Correction> corrections) {
        // Other tests look at those.
    }

    @Override
    public void damaged(byte[] bytes, String reason) {
        complaints.add(reason);
    }
}
