"""Catalogs as labels and agencies deliver them."""

import io
import tarfile
import threading
import zipfile
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from studio import music

ERN_3 = """<ern:NewReleaseMessage xmlns:ern="http://ddex.net/xml/ern/382"><ResourceList>
<SoundRecording><SoundRecordingId><ISRC>GBAAA2600001</ISRC></SoundRecordingId>
 <ResourceReference>A1</ResourceReference>
 <ReferenceTitle><TitleText>Café</TitleText><SubTitle>Live</SubTitle></ReferenceTitle>
 <SoundRecordingDetailsByTerritory>
  <DisplayArtist><PartyName><FullName>The Band</FullName></PartyName></DisplayArtist>
  <IndirectResourceContributor><PartyName><FullName>Writer</FullName></PartyName>
   <IndirectResourceContributorRole>Composer</IndirectResourceContributorRole>
  </IndirectResourceContributor><LabelName>North</LabelName>
  <TechnicalSoundRecordingDetails><IsPreview>1</IsPreview>
   <File><FileName>2.mp3</FileName><FilePath>resources/</FilePath></File>
  </TechnicalSoundRecordingDetails><TechnicalSoundRecordingDetails>
   <File><FileName>{file}</FileName><FilePath>resources/</FilePath></File>
  </TechnicalSoundRecordingDetails></SoundRecordingDetailsByTerritory></SoundRecording>
</ResourceList><ReleaseList><Release IsMainRelease="true"><ReleaseId><ICPN>0123</ICPN></ReleaseId>
<ReferenceTitle><TitleText>Debut</TitleText></ReferenceTitle></Release></ReleaseList>
</ern:NewReleaseMessage>"""
ERN_4 = """<ern:NewReleaseMessage xmlns:ern="http://ddex.net/xml/ern/43"><PartyList>
<Party><PartyReference>P1</PartyReference><PartyName><FullName>Writer</FullName></PartyName></Party>
<Party><PartyReference>P2</PartyReference><PartyName><FullName>North</FullName></PartyName></Party>
</PartyList><ResourceList><SoundRecording><ResourceReference>A1</ResourceReference>
 <SoundRecordingEdition><ResourceId><ISRC>GBAAA2600001</ISRC></ResourceId><TechnicalDetails>
  <DeliveryFile><File><URI>resources/{file}</URI></File></DeliveryFile>
  <ClipDetails><DeliveryFile><File><URI>resources/2.mp3</URI></File></DeliveryFile></ClipDetails>
 </TechnicalDetails></SoundRecordingEdition><DisplayTitleText>Café (Live)</DisplayTitleText>
 <DisplayArtistName>The Band</DisplayArtistName><Contributor>
 <ContributorPartyReference>P1</ContributorPartyReference><Role>Composer</Role></Contributor>
</SoundRecording></ResourceList><ReleaseList><Release><ReleaseId><ICPN>0123</ICPN></ReleaseId>
<DisplayTitleText>Debut</DisplayTitleText><ReleaseLabelReference>P2</ReleaseLabelReference>
</Release></ReleaseList></ern:NewReleaseMessage>"""


@pytest.fixture
def album(studio, tmp_path):
    for number, name in ((2, "é.mp3"), (3, "2.mp3")):
        studio.file(music(number, 5 * number), f"album/resources/{name}")
    (tmp_path / "album/cover.txt").write_text("no audio")
    return tmp_path / "album"


def packed(folder, name):
    path = folder.parent / name
    if name.endswith(".zip"):
        with zipfile.ZipFile(path, "w") as archive:
            for file in sorted(folder.rglob("*.*")):
                archive.write(file, file.relative_to(folder))
    else:
        with tarfile.open(path, "w:gz" if name.endswith("gz") else "w") as archive:
            archive.add(folder, ".")
    return path


def lengths(service):
    return sorted(round(track["duration_seconds"]) for track in service.run("tracks", "list"))


@pytest.mark.parametrize("name", ["album.zip", "album.tar", "album.tar.gz"])
def test_an_archive_gives_its_tracks(service, album, tmp_path, name):
    (tmp_path / "scratch").mkdir()
    rows = service.run("ingest", packed(album, name), TMPDIR=str(tmp_path / "scratch"), LC_ALL="C")
    assert {row["track"]["source"] for row in rows} == {
        f"{tmp_path}/{name}/resources/{file}" for file in ("é.mp3", "2.mp3")}
    assert lengths(service) == [10, 15] and not any((tmp_path / "scratch").iterdir())


def test_an_archive_is_never_one_track(service, album):
    for name in ("album.zip", "album.tar"):
        done = service.attempt("ingest", "-", stdin=packed(album, name).read_bytes())
        assert "it is an archive" in done.stderr
    assert lengths(service) == []


@pytest.mark.parametrize("entry, cause", [
    ({"name": "../out.mp3"}, "leaves it"), ({"name": "/tmp/out.mp3"}, "leaves it"),
    ({"name": "a\\..\\..\\out.mp3"}, "leaves it"),
    ({"name": "link", "type": tarfile.SYMTYPE, "linkname": "../../etc"}, "leaves it"),
    ({"name": "huge.wav", "size": 20 << 30}, "--max-delivery-mib"),
    ({"name": "bomb.wav", "size": 2 << 30}, "100 times")])
def test_a_bad_archive_is_refused_whole(service, album, tmp_path, entry, cause):
    good = io.BytesIO()
    with tarfile.open(fileobj=good, mode="w") as archive:
        archive.add(album / "resources/2.mp3", "2.mp3")
        end = archive.offset
    bad = tarfile.TarInfo()
    for name, value in entry.items():
        setattr(bad, name, value)
    (tmp_path / "bad.tar").write_bytes(good.getvalue()[:end] + bad.tobuf() + bytes(1024))
    [row] = service.run("ingest", tmp_path / "bad.tar", code=1)
    assert cause in row["error"] and lengths(service) == []


def test_urls_are_fetched(service, album, tmp_path):
    packed(album, "album.zip")
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path)
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever).start()
        try:
            site = f"http://127.0.0.1:{server.server_port}"
            (tmp_path / "sheet.csv").write_text(f"path,id\n{site}/album/resources/2.mp3?key=k,B\n")
            [row] = service.run("ingest", "--manifest", tmp_path / "sheet.csv")
            assert (row["track"]["id"], row["track"]["source"]) == (
                "B", f"{site}/album/resources/2.mp3")
            rows = service.run("ingest", f"{site}/none.zip", f"{site}/album.zip", code=1)
        finally:
            server.shutdown()
    assert "404" in rows[0]["error"] and lengths(service) == [10, 15, 15]


@pytest.mark.parametrize("message, form", [(ERN_3, "folder"), (ERN_4, "message"), (ERN_4, "zip")])
def test_a_ddex_message_names_its_files(service, album, message, form):
    (album / "release.xml").write_text(message.format(file="%C3%A9.mp3"))
    service.run("ingest", {"folder": album, "message": album / "release.xml",
                           "zip": packed(album, "album.zip")}[form])
    [track] = service.run("tracks", "list")
    assert track.items() >= {
        "id": "GBAAA2600001", "isrc": "GBAAA2600001", "title": "Café (Live)", "artist": "The Band",
        "composer": "Writer", "album": "Debut", "label": "North", "fields": {"UPC": "0123"}}.items()
    assert lengths(service) == [10]

    update = message.replace("The Band", "Renamed").replace("File>", "Gone>")
    (album / "release.xml").write_text(update)
    [row] = service.run("ingest", album / "release.xml")
    assert (row["status"], row["track"]["artist"]) == ("updated", "Renamed")


def test_a_ddex_message_cannot_name_other_files(service, studio, album):
    studio.file(music(5, 5), "private.mp3")
    (album / "release.xml").write_text(ERN_4.format(file="../../private.mp3"))
    [row] = service.run("ingest", album / "release.xml", code=1)
    assert "outside the delivery" in row["error"]


def test_details_outlast_new_audio_and_come_from_sheets_without_any(service, album, tmp_path):
    old, new = album / "resources/é.mp3", album / "resources/2.mp3"
    service.run("ingest", old, "--id", "A", "--isrc", "ISRC gb-aaa-26-00001", "--title", "Mine",
                "--field", "Deal=7", "--field", "mark=0000beef")
    [row] = service.run("ingest", new, "--id", "A", "--field", "Quality=Master")
    assert row["track"].items() >= {"title": "Mine", "isrc": "GBAAA2600001",
                                    "fields": {"Deal": "7", "Quality": "Master"}}.items()
    sheet = tmp_path / "details.csv"
    sheet.write_text("id,artist,title\nA,The Band,\nB,Nobody,\n")
    rows = {row["source"]: row for row in service.run("ingest", "--manifest", sheet, code=1)}
    assert (rows["A"]["status"], rows["A"]["track"]["title"]) == ("updated", "Mine")
    assert "no track has the id B" in rows["B"]["error"]
    sheet.write_text("ISRC;Label\nGB-AAA-26-00001;North\n")
    assert service.run("ingest", "--manifest", sheet)[0]["track"]["label"] == "North"


def test_two_rows_for_one_file_are_two_tracks(service, album):
    (album / "sheet.csv").write_text("path,album,isrc\nresources/2.mp3,Debut,ESAAA2600001\n"
                                     "resources/2.mp3,Hits,es-bbb-26-00009\n")
    catalogs = []
    for _ in range(3):
        service.run("ingest", "--manifest", album / "sheet.csv")
        catalogs.append(service.run("tracks", "list"))
    assert catalogs[0] == catalogs[1] == catalogs[2]
    assert {track["album"]: track["isrc"] for track in catalogs[0]} == {
        "Debut": "ESAAA2600001", "Hits": "ESBBB2600009"}
