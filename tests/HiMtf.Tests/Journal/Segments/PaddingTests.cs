using HiMtf.Journal.Segments;
using HiMtf.Journal.Storage;

namespace HiMtf.Tests;

/// <summary>On real files, since only they are mapped or written directly.</summary>
public sealed class PaddingTests : IDisposable
{
    private readonly DirectoryInfo _directory = Directory.CreateTempSubdirectory("himtf-test-");
    private readonly DiskFolder _folder;

    public PaddingTests() => _folder = new DiskFolder(_directory.FullName);

    public void Dispose() => _directory.Delete(recursive: true);

    [Theory]
    [InlineData("os")]
    [InlineData("disk")]
    public void A_reader_gets_each_frame_as_it_is_committed_and_finished_segments_hold_nothing_else(string durability)
    {
        var random = new Random(1);
        using var writer = new SegmentWriter(
            _folder,
            default,
            Enum.Parse<Durability>(durability, ignoreCase: true),
            segmentBytes: 100_000,
            job => job()
        );
        using var reader = new JournalReader(_folder);
        for (int i = 0; i < 300; i++)
        {
            long position = writer.Position;
            byte[] frame = Append(writer, random, random.Next(5) == 0 ? 9_000 : 900);
            Assert.Equal(frame, reader.Read(position).Bytes.ToArray());
            Assert.Equal(
                (writer.Position, 0),
                JournalCheck.FindEnd(_folder, 0) is var end ? (end.Position, end.TornBytes) : default
            );
        }

        Append(writer, random, 100);
        Assert.True(FrameBytes() > writer.Position);
        writer.Finish();
        Assert.Equal(writer.Position, FrameBytes());
    }

    [Fact]
    public void Zeros_from_another_thread_never_land_on_a_frame()
    {
        var random = new Random(3);
        using var writer = new SegmentWriter(_folder, default, Durability.Disk, 9_000_000, job => Task.Run(job));
        List<byte[]> frames = [];
        while (writer.Position < 40_000_000)
        {
            // A small commit asks for more zeros, and large ones overtake them.
            frames.Add(Append(writer, random, random.Next(8) == 0 ? 100 : Frame.MaxLength - Frame.HeaderLength));
        }

        writer.Finish();
        using var reader = new JournalReader(_folder);
        long position = 0;
        foreach (byte[] frame in frames)
        {
            Assert.True(reader.Read(position).Bytes.SequenceEqual(frame));
            position += frame.Length;
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_disk_with_no_room_for_zeros_takes_frames_until_it_is_full(bool isDirect)
    {
        var disk = new SimDisk { CapacityBytes = 800_000, HasDirectWrites = isDirect };
        var random = new Random(4);
        using var writer = new SegmentWriter(disk, default, Durability.Disk, long.MaxValue, job => job());
        void Fill()
        {
            while (writer.Position < 2_000_000)
                Append(writer, random, 900);
        }

        Assert.Contains("No space", Assert.Throws<IOException>(Fill).Message, StringComparison.Ordinal);
        Assert.InRange(writer.CommittedPosition, 790_000, 800_000);
        disk.LosePower(random);
        Assert.InRange(
            JournalCheck.FindEnd(disk, 0).Position,
            writer.CommittedPosition,
            writer.CommittedPosition + 1_000
        );
    }

    [Fact]
    public void Frames_written_during_a_check_are_not_taken_for_damage()
    {
        var random = new Random(2);
        using var writer = new SegmentWriter(_folder, default, Durability.Os, long.MaxValue, job => job());
        while (writer.Position < 700_000)
            Append(writer, random, 900);

        // Every read finds the padding filled a little further than the last.
        long before = writer.Position;
        var end = JournalCheck.FindEnd(
            new RacingFolder(_folder, () => Array.ForEach([1, 2, 3], _ => Append(writer, random, 100))),
            0
        );
        Assert.InRange(end.Position, before, writer.Position);
        Assert.Equal(0, end.TornBytes);
    }

    private static byte[] Append(SegmentWriter writer, Random random, int maxPayload)
    {
        byte[] frame = new byte[Frame.HeaderLength + random.Next(1, maxPayload)];
        random.NextBytes(frame);
        Frame.WriteHeader(frame, writer.Position, FrameFlags.EndsBatch);
        writer.Append(frame);
        writer.Commit();
        writer.Prepare();
        return frame;
    }

    private long FrameBytes() => _directory.GetFiles("*.journal").Sum(file => file.Length - FileHeader.Length);

    private sealed class RacingFolder(IFolder folder, Action write) : IFolder
    {
        public IEnumerable<string> List() => folder.List();

        public string PathOf(string name) => folder.PathOf(name);

        public IFile OpenToRead(string name) => new RacingFile(folder.OpenToRead(name), write);

        public IFile OpenToWrite(string name) => throw new NotSupportedException();

        public void Rename(string name, string newName) => throw new NotSupportedException();

        public void Delete(string name) => throw new NotSupportedException();

        public void Sync() => throw new NotSupportedException();
    }

    // The writer gets in between the two halves of the padding, as it can within one read.
    private sealed class RacingFile(IFile file, Action write) : IFile
    {
        public long Length => file.Length;

        public int Read(Span<byte> buffer, long offset)
        {
            int count = file.Read(buffer, offset),
                seen = Math.Min(count, buffer[..count].LastIndexOfAnyExcept((byte)0) + 1 + Frame.HeaderLength);
            write();
            return seen + file.Read(buffer[seen..], offset + seen);
        }

        public void Write(ReadOnlySpan<byte> bytes, long offset) => throw new NotSupportedException();

        public void Truncate(long length) => throw new NotSupportedException();

        public void Sync() => throw new NotSupportedException();

        public void Dispose() => file.Dispose();
    }
}
