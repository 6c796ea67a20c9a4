using System.Runtime.InteropServices;
using HiMtf.Engine.Records;
using HiMtf.Market.Outcomes;

namespace HiMtf.Tests;

public class RecordLogTests
{
    [Fact]
    public void Each_frame_alone_gives_back_its_executions_and_recipients_as_they_were_written()
    {
        var random = new Random(1);
        var frames = new FrameQueue();
        var log = new RecordLog(frames, position: 0);
        List<string> written = [];
        Execution execution = default;
        uint[] seqNums = new uint[6];
        for (int i = 0; i < 20_000; i++)
        {
            byte[] message = Text(random, 200);
            if (random.Next(2) == 0)
                log.WriteReceived(0, 1, isRequest: true, message);

            var bytes = MemoryMarshal.AsBytes(new Span<Execution>(ref execution));
            for (int changes = random.Next(12); changes > 0; changes--)
                bytes[random.Next(bytes.Length)] = (byte)(random.Next(2) * random.Next(256));
            execution.Type = random.Next(2) == 0 ? ExecType.Trade : ExecType.New;
            var report = new ExecutionRecord
            {
                Execution = execution,
                Id = message.AsSpan(message.Length / 2, Math.Min(random.Next(20), message.Length / 2)),
                OriginalId = Text(random, 6),
                Isin = Text(random, 6),
                Symbol = Text(random, 2),
                Attribution = Text(random, random.Next(50) == 0 ? 4_096 : 8),
                Text = Text(random, 1),
                Reference = random.Next(4) == 0 ? random.NextInt64() : 0,
            };
            log.Write(report);
            written.Add(Convert.ToHexString(report.ToBytes()));

            for (int told = random.Next(7), place = 0; place < told; place++)
            {
                ushort session = (ushort)(random.Next(8) == 0 ? random.Next(6) : place);
                var sent = new Sent(session, ++seqNums[session], random.Next(9) == 0 ? default : SentFlags.Report);
                byte[] route = random.Next(8) == 0 ? Text(random, 12) : [];
                log.WriteSent(sent.Session, sent.SeqNum, sent.Flags, route);
                written.Add($"{sent} {Convert.ToHexString(route)}");
            }

            if (random.Next(2_000) == 0)
                log.EndBatch();
        }

        log.EndBatch();
        Assert.Equal(written, ReadBack(frames));
    }

    [Fact]
    public void An_order_that_trades_adds_at_most_50_bytes_to_its_message_with_a_drop_copy_too()
    {
        const int Orders = 200;
        using var venue = new TestVenue();
        var member = venue.LogOn("MEMBER1");
        long before = venue.CommittedPosition;
        long messageBytes = 0;
        for (int i = 0; i < Orders; i++)
        {
            string order = member.Compose("D", member.OrderFields(Protected, i % 2 == 0 ? Buy : Sell, 100, 100));
            member.Link.Write(Wire.Bytes(order));
            messageBytes += order.Length;
        }

        Assert.Equal(2 * Orders, member.Read().Count);
        Assert.InRange((venue.CommittedPosition - before - messageBytes) / Orders, 1, 50);
    }

    // Few letters, so that texts recur and also match bytes that are no text.
    private static byte[] Text(Random random, int maxLength) =>
        random.GetItems<byte>([0, 0, 1, (byte)'a'], random.Next(maxLength + 1));

    private static List<string> ReadBack(FrameQueue frames)
    {
        List<string> read = [];
        while (frames.ToJournal is { } node)
        {
            foreach (var record in new RecordCursor(node.Frame.Payload))
            {
                if (record.Outcome == OutcomeKind.Execution)
                    read.Add(Convert.ToHexString(record.Report.ToBytes()));
                else if (record.Kind == RecordKind.Sent)
                    read.Add($"{record.As<Sent>()} {Convert.ToHexString(Sent.RouteOf(record))}");
            }

            frames.MarkJournalled(node);
        }

        return read;
    }
}
