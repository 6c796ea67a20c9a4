using System.Text;
using CsCheck;
using HiMtf.Journal.Replication;
using HiMtf.Journal.Storage;

namespace HiMtf.Tests;

public class FencingTests
{
    [Fact]
    public async Task A_primary_confirms_just_the_appends_in_flight_that_its_successor_will_read()
    {
        using var servers = NatsCluster.Start();
        await using var nats = await servers.OpenAsync();
        var deposed = await ClaimAsync(nats, position: 0);
        Entry early = Batch(deposed.Epoch, 0, "ab"),
            late = Batch(deposed.Epoch, 2, "cd");
        var earlyStored = await deposed.SendAsync(early, default);
        var successor = await ClaimAsync(nats, position: 2);
        var lateStored = await deposed.SendAsync(late, default);

        await deposed.ConfirmAsync(early, await earlyStored, default);
        ulong lateSequence = await lateStored;
        await Assert.ThrowsAsync<DeposedException>(() => deposed.ConfirmAsync(late, lateSequence, default).AsTask());
        await Assert.ThrowsAsync<DeposedException>(() => deposed.ResolveAsync(default));
        Assert.Equal(2, deposed.StoredPosition);

        // The successor's second entry is lost on the way, so its third does not count until it is sent again.
        await await successor.SendAsync(Batch(successor.Epoch, 2, "EF"), default);
        await await successor.SendAsync(Batch(successor.Epoch, 6, "IJ"), default);
        await successor.ResolveAsync(default);
        Assert.Equal(4, successor.StoredPosition);
        await await successor.SendAsync(Batch(successor.Epoch, 4, "GH"), default);
        await await successor.SendAsync(Batch(successor.Epoch, 6, "IJ"), default);
        await successor.ResolveAsync(default);
        Assert.Equal(8, successor.StoredPosition);

        List<Entry> stream = [];
        for (var (sequence, last) = await nats.RangeOfAsync(nats.Journal, default); sequence <= last; sequence++)
            stream.Add(Entry.Of(await JetStream.GetAsync(nats.Journal, sequence, default)));
        Assert.Equal("abEFGHIJ", string.Concat(Read(stream)));
    }

    [Fact]
    public void Readers_drop_a_half_written_batch_and_whatever_a_stale_epoch_adds()
    {
        Entry[] stream =
        [
            Claim(7),
            Part(7, 0, 0, "ab") with
            {
                Anchor = new(1, 0),
            },
            Part(7, 0, 2, "c") with
            {
                EndsBatch = true,
            },
            Part(7, 3, 3, "half"),
            Claim(5),
            Part(7, 3, 7, "stale") with
            {
                EndsBatch = true,
            },
            Batch(5, 3, "de") with
            {
                Anchor = new(5, 3),
            },
        ];
        Assert.Equal(["", "", "abc", "", "", "", "de"], Read(stream));
    }

    [Fact]
    public void Readers_get_each_batch_once_and_in_order_whatever_was_lost_or_repeated_before()
    {
        Entry[] entries =
        [
            Part(7, 0, 0, "ab"),
            Part(7, 0, 2, "c") with
            {
                EndsBatch = true,
            },
            Batch(7, 3, "d"),
            Batch(7, 4, "ef"),
        ];
        Gen.Int[0, entries.Length - 1]
            .Select(index => entries[index])
            .Array[0, 12]
            .Sample(strays =>
            {
                var sent = strays.Concat(entries).Select(entry => entry with { Anchor = new(1, 0) });
                Assert.Equal(["abc", "d", "ef"], Read(sent.Prepend(Claim(7))).Where(batch => batch != ""));
            });
    }

    [Fact]
    public void Entries_of_version_1_count_until_the_first_claim()
    {
        Entry[] chained =
        [
            Part(1, 0, 0, "ab"),
            Part(1, 0, 2, ""),
            Part(1, 0, 2, "c") with
            {
                EndsBatch = true,
            },
            Part(1, 3, 3, "half"),
            Part(5, 3, 3, ""),
            Batch(1, 3, "stale"),
            Batch(5, 3, "de"),
        ];
        Entry[] stream = [.. chained.Select(entry => entry with { IsVersion1 = true })];
        Assert.Equal(["", "", "abc", "", "", "", "de"], Read(stream));

        var next = Batch(5, 5, "f") with { IsVersion1 = true };
        Assert.Equal("f", Read([.. stream, next])[^1]);
        Assert.Equal("", Read([.. stream, Claim(5), next])[^1]);
        Assert.Throws<JournalException>(() => Read([.. stream, Batch(5, 6, "gap") with { IsVersion1 = true }]));
    }

    private static async Task<StreamAppender> ClaimAsync(JetStream nats, long position)
    {
        var claim = StreamAppender.NewClaim(position);
        ulong sequence = await await nats.AppendAsync(nats.Journal, default, claim.ToHeaders(), null, default);
        return new StreamAppender(nats, claim, new Anchor(sequence, position));
    }

    private static List<string> Read(IEnumerable<Entry> stream)
    {
        var joiner = new BatchJoiner();
        return [.. stream.Select((entry, index) => Wire.Text(joiner.Add(entry, (ulong)index + 1).Span))];
    }

    private static Entry Claim(ulong epoch) => Part(epoch, 0, 0, "") with { IsClaim = true };

    private static Entry Batch(ulong epoch, long position, string text) =>
        Part(epoch, position, position, text) with
        {
            EndsBatch = true,
        };

    private static Entry Part(ulong epoch, long batchStart, long position, string text) =>
        new(epoch, batchStart, position, EndsBatch: false, Encoding.ASCII.GetBytes(text));
}
