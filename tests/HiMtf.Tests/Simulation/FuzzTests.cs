using System.Diagnostics;
using HiMtf.Engine.Recovery;
using HiMtf.Fix;
using HiMtf.Journal.Storage;

namespace HiMtf.Tests;

/// <summary>Seeded mutation of good input. HIMTF_FUZZ_SECONDS=600 keeps each going for ten minutes.</summary>
public class FuzzTests(ITestOutputHelper output)
{
    private static readonly byte[][] _splices =
    [
        .. (
            (string[])
                [
                    "|",
                    "=",
                    "|10=",
                    "8=FIX.4.4|9=",
                    "354=5|355=",
                    "453=2|448=",
                    "-",
                    ".",
                    "99999999999999999999999",
                    "0",
                    "|43=Y|",
                    "|59=6|432=99991231|",
                    "|126=00010101-00:00:00|",
                    "\0",
                    "ÿ",
                ]
        ).Select(Wire.Bytes),
    ];

    private readonly Random _random = new(1);

    [Fact]
    public void No_bytes_from_a_member_stop_the_venue()
    {
        var parser = new FixParser(FixDictionary.Venue);
        for (var run = new Run(rounds: 15); run.Next(output); )
        {
            using var venue = new TestVenue();
            for (int connection = 0; connection < 10; connection++)
            {
                var member = venue.LogOn(connection % 2 == 0 ? "SPECIALIST1" : "MEMBER1");
                for (int i = 0; i < 100 && !member.Link.HasEnded; i++, run.Inputs++)
                {
                    byte[] bytes = Spoil(GoodMessage(member));
                    if (
                        FixFramer.Next(bytes, out int length) == FrameStatus.Complete
                        && parser.TryParse(bytes.AsSpan(0, length), out var message)
                    )
                        Assert.Equal(length - 1, message.FieldAt(message.FieldCount - 1).End);
                    int split = _random.Next(bytes.Length);
                    member.Link.Write(bytes.AsSpan(..split));
                    venue.Settle();
                    member.Link.Write(bytes.AsSpan(split..));
                    venue.Settle();
                    Assert.InRange(member.Link.Read().Length, 0, 1 << 19);
                }

                member.Drop();
            }

            Verifier.Run(venue.Disk);
        }
    }

    [Fact]
    public void No_bytes_in_the_data_folder_do_worse_than_stop_the_start()
    {
        using var venue = new TestVenue(start: false) { SegmentBytes = 12_000 };
        venue.Start();
        var member = venue.LogOn("SPECIALIST1");
        for (int i = 0; i < 120; i++)
        {
            member.Link.Write(Wire.Bytes(GoodMessage(member)));
            member.Read();
            if (i == 50)
                Assert.NotEqual(0, Snapshots.TakeNext(venue.Disk));
        }

        venue.MoveTo("2026-10-16T13:00");
        var disk = venue.Disk;
        string[] names =
        [
            .. disk.List()
                .Where(name => string.CompareOrdinal(name, NumberedFiles.Segments.NameOf(Snapshots.Latest(disk))) >= 0),
        ];
        int refused = 0;
        for (var run = new Run(rounds: 600); run.Next(output); run.Inputs++)
        {
            string name = names[_random.Next(names.Length)];
            byte[] good = [.. disk[name]];
            Replace(
                disk[name],
                name.EndsWith("journal", StringComparison.Ordinal) && _random.Next(2) == 0
                    ? SpoilRecords(good, long.Parse(name[..18], null))
                    : Mutate(good)
            );
            long before = GC.GetAllocatedBytesForCurrentThread();
            var fault = Record.Exception(() => Restart.Recover(disk, out _).Dispose());
            Assert.True(fault is null or JournalException, $"{fault}");
            Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 64 << 20);
            refused += fault is null ? 0 : 1;
            Replace(disk[name], good);
        }

        Assert.InRange(refused, 100, int.MaxValue);
    }

    private static void Replace(List<byte> file, byte[] bytes)
    {
        file.Clear();
        file.AddRange(bytes);
    }

    // Most mutations are framed again, or they would never get past the checksum.
    private byte[] Spoil(string good)
    {
        string body = good[good.IndexOf("35=", StringComparison.Ordinal)..^7];
        int kept = _random.Next(20) == 0 ? 0 : body.IndexOf("|52=", StringComparison.Ordinal) + 26;
        if (_random.Next(30) == 0)
            return Mutate(Wire.Bytes(good));
        string spoiled = Wire.Text(Mutate(Wire.Bytes(body[kept..]))).TrimEnd('|');
        return Wire.Bytes(Wire.Frame($"{body[..kept]}{spoiled}|"));
    }

    private string ReferenceDataRequest(TestMember member) =>
        _random.Next(3) switch
        {
            0 => member.Compose("x", "320=x|559=0|55=LAJ|"),
            1 => member.Compose("e", $"324=e|55={Bull}|263=1|"),
            _ => member.Compose("g", "335=g|336=aim|263=1|"),
        };

    private string GoodMessage(TestMember member) =>
        _random.Next(14) switch
        {
            9 => member.Compose(
                "V",
                $"262=v{_random.Next(9)}|263=1|264=0|265=1|267=3|269=0|269=2|269=4|146=2|55={Bcp}|{TestMember.Names(Protected)}"
            ),
            10 => ReferenceDataRequest(member),
            11 => member.Compose("H", $"11=o{_random.Next(50)}|790=s|55={Protected}|54=1|"),
            12 => member.Compose("AF", $"584=m|585={1 + (6 * _random.Next(2))}|55={Protected}|"),
            13 => member.Compose(
                "q",
                $"11={member.NextId()}|530={1 + (6 * _random.Next(2))}|55={Protected}|54=1|60={member.Now}|"
            ),
            6 => member.Compose("S", $"117=q|537=2|{TestMember.Names(Protected)}132=99.5|133=100|134=5|135=5|"),
            7 => member.Compose(
                "i",
                $"117=m|293=5|296=1|302=s|304=2|295=2|299=a|55={Protected}|132=99|133=101|135=5|299=b|55={Bull}|132=2|"
            ),
            8 => member.Compose("Z", $"117=z|298=1|295=2|55={Protected}|55={Bull}|"),
            0 => member.Compose(
                "F",
                $"11={member.NextId()}|41=o{_random.Next(50)}|55={Protected}|54=1|60={member.Now}|"
            ),
            1 => member.Compose("G", member.OrderFields(Protected, Buy, 5, 99, $"41=o{_random.Next(50)}|")),
            2 => member.Compose(
                "D",
                member.OrderFields(
                    Bcp,
                    "12"[_random.Next(2)],
                    5,
                    22,
                    "59=6|432=20261023|1=A|453=1|448=7|447=P|452=3|802=1|523=x|803=1|354=3|355=a|b|"
                )
            ),
            _ => member.Compose(
                "D",
                member.OrderFields(
                    Protected,
                    "12"[_random.Next(2)],
                    _random.Next(1, 9),
                    100,
                    "59=6|126=20261014-12:00:00|"
                )
            ),
        };

    // Changes a frame's records and gives it the right checksum, to get past the first line of defence.
    private byte[] SpoilRecords(byte[] segment, long start)
    {
        byte[] bytes = [.. segment];
        List<Range> frames = [];
        for (
            int at = FileHeader.Length;
            Frame.LengthAt(bytes.AsSpan(at), start + at - FileHeader.Length) is > 0 and var length;
            at += length
        )
            frames.Add(at..(at + length));
        var frame = bytes.AsSpan(frames[_random.Next(frames.Count)]);
        for (int i = _random.Next(1, 4); i > 0; i--)
            frame[_random.Next(Frame.HeaderLength, frame.Length)] = (byte)(
                _random.Next(2) == 0 ? _random.Next(256) : _random.Next(12)
            );
        Frame.Seal(frame, followsCommit: true);
        return bytes;
    }

    private byte[] Mutate(byte[] bytes)
    {
        for (int i = _random.Next(1, 4); i > 0 && bytes.Length > 1; i--)
        {
            int at = _random.Next(bytes.Length),
                end = Math.Min(bytes.Length, at + _random.Next(1, 40));
            bytes = _random.Next(6) switch
            {
                0 => [.. bytes[..at], .. bytes[end..]],
                1 => [.. bytes[..end], .. bytes[at..]],
                2 => [.. bytes[..at], .. _splices[_random.Next(_splices.Length)], .. bytes[at..]],
                3 => bytes[..(at + 1)],
                4 => [.. bytes[..at], (byte)('0' + _random.Next(10)), .. bytes[(at + 1)..]],
                _ => [.. bytes[..at], (byte)_random.Next(256), .. bytes[(at + 1)..]],
            };
        }

        return bytes;
    }

    private sealed class Run(int rounds)
    {
        private readonly Stopwatch _time = Stopwatch.StartNew();
        private readonly int _seconds = int.Parse(
            Environment.GetEnvironmentVariable("HIMTF_FUZZ_SECONDS") ?? "0",
            null
        );

        public long Inputs { get; set; }

        public bool Next(ITestOutputHelper output)
        {
            if (rounds-- > 0 || _time.Elapsed.TotalSeconds < _seconds)
                return true;
            output.WriteLine($"{Inputs} inputs in {_time.Elapsed}");
            return false;
        }
    }
}
