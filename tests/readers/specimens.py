"""Small files in each device's layout, written from the formats' descriptions.

Each writer takes a folder and an ECG in mV at 250 Hz, and returns the file to open. In each, the
ECG is lead II or the only heart signal, the patient is `PERSON`, and the start is `START`.
"""

import base64
import binascii
import gzip
import json
import struct
import zlib
from datetime import datetime

import h5py
import numpy as np
from scipy.io import savemat

PERSON, BORN = "Musterfrau", "19570312"
START = datetime(2021, 3, 4, 9, 5, 30)


def saved(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def microvolts(ecg):
    return np.rint(ecg * 1000).astype("<i2")


def breath(samples):
    return np.sin(np.arange(samples) / 700)


def rows(*columns, mark="\t"):
    return "".join(mark.join(map(str, row)) + "\n" for row in zip(*columns, strict=True))


def biopac_mat(folder, ecg):
    channels = [
        {"data": ecg, "samples_per_second": 250.0, "name": "EKG - ERS100C", "units": "mV"},
        {"data": breath(2 * len(ecg)), "samples_per_second": 500.0, "name": "Resp", "units": "V"},
    ]
    savemat(folder / "rec.mat", {"samples_per_second": 500.0, "channels": np.array(channels)})
    return folder / "rec.mat"


def labchart(folder, ecg, version="4", **changes):
    """Two blocks, with a pause of two seconds. The first channel is faster, the second empty."""
    half, day = len(ecg) // 2, START.toordinal() + 366 + (9 * 3600 + 330) / 86400
    parts = [breath(2 * half), ecg[:half] / 1000, breath(2 * half), ecg[half:] / 1000]
    ends = np.cumsum([len(part) for part in parts], dtype=float)
    variables = {
        "data": np.concatenate(parts),
        "titles": ["Belt", "ECG off", "ECG"],
        "datastart": [[1.0, ends[1] + 1], [-1, -1], [ends[0] + 1, ends[2] + 1]],
        "dataend": [ends[::2], [-1, -1], ends[1::2]],
        "samplerate": [[500.0, 500], [0, 0], [250, 250]],
        "unittext": ["kg", "V"],
        "unittextmap": [[1.0, 1], [-1, -1], [2, 2]],
        "blocktimes": [day, day + (half / 250 + 2) / 86400],
        "tickrate": [500.0, 500],
    }
    savemat(folder / "rec.mat", variables | changes, format=version)
    return folder / "rec.mat"


def slower_channel(folder, ecg, step=2, first=0, head=None):
    cells = np.full(step * len(ecg), "", dtype=object)
    cells[first::step] = ecg
    columns = [breath(len(cells)).round(3), cells]
    if head is None:
        columns.insert(0, (np.arange(len(cells)) / 250 / step).round(6))
    text = (head or "time (s)\tBreath (V)\tEKG (mV)") + "\n" + rows(*columns)
    return saved(folder / "rec.txt", text)


DEVICE = {"sampling rate": 250, "date": "2021-3-4", "time": "9:5:30.0", "comments": PERSON}


def opensignals_text(folder, ecg, lost=()):
    names = {"sensor": ["EDA", "ECG"], "label": ["A1", "A2"], "column": ["nSeq", "I1", "A1", "A2"]}
    head = f"# OpenSignals Text File Format\n# {json.dumps({PERSON: DEVICE | names})}\n"
    columns = [np.arange(len(ecg)) % 16, np.zeros(len(ecg), int), microvolts(-ecg), microvolts(ecg)]
    body = rows(*(np.delete(column, list(lost)) for column in columns))
    return saved(folder / "rec.txt", f"{head}# EndOfHeader\n{body}")


def opensignals_hdf5(folder, ecg):
    with h5py.File(folder / "rec.h5", "w") as file:
        device = file.create_group(PERSON)
        device.attrs.update(DEVICE)
        device["raw/nSeq"] = ((np.arange(len(ecg)) + 65_000) % 2**16).astype("u2")[:, None]
        for n, (sensor, signal) in enumerate([("EDA", -ecg), ("ECG", ecg)], 1):
            device[f"raw/channel_{n}"] = microvolts(signal)[:, None]
            device[f"raw/channel_{n}"].attrs.update(label=f"A{n}", sensor=sensor)
        device["support/level_10/channel_2/mean"] = ecg[::10, None]
    return folder / "rec.h5"


def plain_hdf5(folder, ecg):
    with h5py.File(folder / "rec.h5", "w") as file:
        for name, values, fs, unit in [
            ("ecg", ecg * 1000, 250, "uV"),
            ("b", breath(2500), 60, "V"),
        ]:
            file[name] = values
            file[name].attrs.update(fs=fs, units=unit)
    return folder / "rec.h5"


def packed_csv(folder, ecg):
    times = np.datetime64(START) + np.arange(len(ecg)) * np.timedelta64(4, "ms")
    text = "time,ECG (mV)\n" + rows(times, ecg, mark=",")
    return saved(folder / "rec.csv.gz", gzip.compress(text.encode(), mtime=0))


def bids(folder, ecg, **changes):
    about = {"SamplingFrequency": 250, "StartTime": -3, "Columns": ["respiratory", "cardiac"]}
    about |= {"cardiac": {"Units": "uV"}}
    saved(folder / "sub-01_physio.json", json.dumps(about | changes))
    text = rows(breath(len(ecg)).round(3), microvolts(ecg))
    return saved(folder / "sub-01_physio.tsv.gz", gzip.compress(text.encode(), mtime=0))


def wfdb_with_folder(folder, ecg, above="export/", name="100"):
    microvolts(ecg).tofile(folder / f"{name}.dat")
    text = f"{above}{name} 1 250 {len(ecg)} 09:05:30 04/03/2021\n"
    return saved(folder / f"{name}.hea", f"{text}{above}{name}.dat 16 1000/mV 16 0 0 0 0 II\n")


def rdann_text(samples, symbols, fs=250):
    lines = ["      Time   Sample #  Type  Sub Chan  Num\tAux"]
    for sample, symbol in zip(samples, symbols, strict=True):
        time = f"{sample // (60 * fs)}:{sample / fs % 60:06.3f}"
        lines.append(f"{time:>12}{sample:9}{symbol:>6}    0    0    0" + "\t(N" * (symbol == "+"))
    return "\n".join(lines) + "\n"


def dicom(folder, ecg, fs=250):
    """pydicom's own example, with other samples."""
    import pydicom.examples

    data = pydicom.dcmread(pydicom.examples.get_path("waveform"))
    data.PatientName, data.PatientBirthDate = PERSON, BORN
    data.AcquisitionDateTime = f"{START:%Y%m%d%H%M%S}"
    rhythm = data.WaveformSequence[0]
    rhythm.NumberOfWaveformSamples, rhythm.SamplingFrequency = len(ecg), fs
    for channel in rhythm.ChannelDefinitionSequence:
        channel.ChannelSensitivity = 1
    rhythm.WaveformData = np.outer(microvolts(ecg), [-1, 1, *[0] * 10]).astype("<i2").tobytes()
    data.save_as(folder / "rec.dcm")
    return folder / "rec.dcm"


def aecg(folder, ecg, encoding="utf-8", prolog='<?xml version="1.0"?>', step="0.004"):
    def lead(name, signal):
        digits = " ".join(map(str, 2 * microvolts(signal) - 200))
        return (
            f'<component><sequence><code code="MDC_ECG_LEAD_{name}"/><value>'
            '<origin value="100" unit="uV"/><scale value="0.5" unit="uV"/>'
            f"<digits>{digits}</digits></value></sequence></component>"
        )

    text = f"""{prolog}<AnnotatedECG xmlns="urn:hl7-org:v3">
    <componentOf><timepointEvent><componentOf><subjectAssignment><subject><trialSubject>
    <subjectDemographicPerson><name>{PERSON}</name><birthTime value="{BORN}"/>
    </subjectDemographicPerson></trialSubject></subject></subjectAssignment></componentOf>
    </timepointEvent></componentOf><component><series><code code="RHYTHM"/>
    <effectiveTime><low value="{START:%Y%m%d%H%M%S}"/></effectiveTime><component><sequenceSet>
    <component><sequence><code code="TIME_RELATIVE"/><value><head value="0" unit="s"/>
    <increment value="{step}" unit="s"/></value></sequence></component>
    {lead("I", -ecg)}{lead("II", ecg)}</sequenceSet></component></series></component>
    </AnnotatedECG>"""
    return saved(folder / "rec.xml", text.encode(encoding))


def philips(folder, ecg):
    samples = base64.b64encode(np.r_[microvolts(-ecg), microvolts(ecg)].tobytes()).decode()
    text = f"""<?xml version="1.0" encoding="UTF-16"?>
    <restingecgdata xmlns="http://www3.medical.philips.com"><documentinfo>
    <documenttype>PhilipsECG</documenttype><documentversion>1.04</documentversion></documentinfo>
    <dataacquisition date="{START:%Y-%m-%d}" time="{START:%H:%M:%S}"><signalcharacteristics>
    <samplingrate>250</samplingrate><resolution>1</resolution></signalcharacteristics>
    </dataacquisition><patient><generalpatientdata><name><lastname>{PERSON}</lastname></name>
    </generalpatientdata></patient><waveforms><parsedwaveforms dataencoding="Base64"
    numberofleads="2" leadlabels="I II" durationperchannel="{4 * len(ecg)}" samplespersecond="250"
    resolution="1">{samples}</parsedwaveforms></waveforms></restingecgdata>"""
    return saved(folder / "rec.xml", text.encode("utf-16"))


def muse(folder, ecg):
    def waveform(kind, signal):
        leads = "".join(
            f"<LeadData><LeadSampleCountTotal>{len(signal)}</LeadSampleCountTotal>"
            "<LeadAmplitudeUnitsPerBit>0.5</LeadAmplitudeUnitsPerBit>"
            f"<LeadAmplitudeUnits>MICROVOLTS</LeadAmplitudeUnits><LeadID>{name}</LeadID>"
            f"<LeadDataCRC32>{zlib.crc32(data)}</LeadDataCRC32>"
            f"<WaveFormData>{base64.b64encode(data).decode()}</WaveFormData></LeadData>"
            for name, sign in (("I", -2), ("II", 2))
            for data in [(sign * microvolts(signal)).tobytes()]
        )
        rate = "<SampleBase>250</SampleBase><SampleExponent>0</SampleExponent>"
        return f"<Waveform><WaveformType>{kind}</WaveformType>{rate}{leads}</Waveform>"

    text = f"""<?xml version="1.0" encoding="ISO-8859-1"?>
    <!DOCTYPE RestingECG SYSTEM "restecg.dtd"><RestingECG><PatientDemographics>
    <PatientLastName>{PERSON}</PatientLastName><DateofBirth>03-12-1957</DateofBirth>
    </PatientDemographics><TestDemographics><AcquisitionTime>{START:%H:%M:%S}</AcquisitionTime>
    <AcquisitionDate>{START:%m-%d-%Y}</AcquisitionDate></TestDemographics>
    {waveform("Median", ecg[:300])}{waveform("Rhythm", ecg)}</RestingECG>"""
    return saved(folder / "rec.xml", text)


def _with_checksum(content):
    return struct.pack("<H", binascii.crc_hqx(content, 0xFFFF)) + content


def scp(folder, ecg, interval=4000):
    """EN 1064, with first differences and no Huffman code."""

    def section(number, body):
        body += b"\0" * (len(body) % 2)
        reserved = b"SCPECG" if number == 0 else bytes(6)
        return _with_checksum(
            struct.pack("<HIBB", number, 16 + len(body), 20, 20) + reserved + body
        )

    tags = {0: PERSON.encode() + b"\0", 25: struct.pack("<HBB", 2021, 3, 4), 26: bytes([9, 5, 30])}
    leads = [np.diff(microvolts(one), prepend=0).astype("<i2").tobytes() for one in (-ecg, ecg)]
    bodies = {
        1: b"".join(struct.pack("<BH", n, len(v)) + v for n, v in (tags | {255: b""}).items()),
        3: bytes([2, 0x14]) + b"".join(struct.pack("<IIB", 1, len(ecg), n) for n in (1, 2)),
        6: struct.pack("<HHBB2H", 1000, interval, 1, 0, *map(len, leads)) + b"".join(leads),
    }
    sections = {n: section(n, body) for n, body in bodies.items()}
    pointers, place = b"", 7
    for n in range(12):
        size = 136 if n == 0 else len(sections.get(n, b""))
        pointers += struct.pack("<HII", n, size, place * bool(size))
        place += size
    content = section(0, pointers) + b"".join(sections.values())
    return saved(folder / "rec.scp", _with_checksum(struct.pack("<I", 6 + len(content)) + content))


def ishne(folder, ecg, samples=None):
    """Badilini (1998): a header of 512 bytes, and then the leads in turn."""
    head = struct.pack("<4ih40s40s20s2h", 0, len(ecg), 522, 522, 1, b"", PERSON.encode(), b"", 2, 0)
    head += struct.pack("<13h", 12, 3, 1957, 4, 3, 2021, 4, 3, 2021, 9, 5, 30, 2)
    head += struct.pack("<36h", 5, 6, *[-9] * 10, 1, 1, *[-9] * 10, 1000, 1000, *[-9] * 10)
    head += struct.pack("<h40sh248x", 0, b"", 250)
    samples = np.c_[microvolts(-ecg), microvolts(ecg)] if samples is None else samples
    return saved(folder / "rec.ecg", b"ISHNE1.0" + _with_checksum(head) + samples.tobytes())


def acq(folder, ecg):
    """Biopac's application note 156, for AcqKnowledge 3.7. The ECG has half the rate."""

    def channel(n, name, unit, count, scale, divider):
        about = struct.pack("<ih40s4xhdd20s", 252, n, name, 0, 0, 1, unit)
        return about + struct.pack("<iddhhhd128sh", count, scale, 0, n, 0, 0, 0, b"", divider)

    content = struct.pack("<hiihhhd", 0, 38, 1894, 2, 0, 0, 2.0).ljust(1894, b"\0")
    content += channel(0, b"Resp", b"Volts", 2 * len(ecg), 1e-3, 1)
    content += channel(1, b"EKG - ERS100C", b"mV", len(ecg), 1e-3, 2)
    content += struct.pack("<6h", 4, 0, 2, 2, 2, 2)
    slow = microvolts(breath(2 * len(ecg)))
    content += np.c_[slow[::2], microvolts(ecg), slow[1::2]].tobytes() + bytes(8)
    return saved(folder / "rec.acq", content)


CLINICAL = [dicom, aecg, philips, muse, scp, ishne, acq]
