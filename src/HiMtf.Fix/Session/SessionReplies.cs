using HiMtf.Fix.Wire;

namespace HiMtf.Fix.Session;

/// <summary>Composes the session-level messages that a <see cref="FixSession"/> sends.</summary>
internal readonly struct SessionReplies(ISessionHost host)
{
    /// <summary>The longest value of a member's that a reply repeats.</summary>
    public const int MaxEchoLength = 256;

    private const int NumbersBufferLength = 128;
    private const int TextBufferLength = 4096;

    // A Reject goes back the way that the message came, so the two fields of each pair change places.
    private static readonly (int From, int To)[] _routes =
    [
        (Tag.OnBehalfOfCompID, Tag.DeliverToCompID),
        (Tag.OnBehalfOfSubID, Tag.DeliverToSubID),
        (Tag.OnBehalfOfLocationID, Tag.DeliverToLocationID),
        (Tag.SenderSubID, Tag.TargetSubID),
        (Tag.SenderLocationID, Tag.TargetLocationID),
    ];

    public static string SeqNumTooLow(long expected, long received) =>
        $"MsgSeqNum too low, expecting {expected} but received {received}";

    public void Logon(in LogonNegotiation logon)
    {
        var fields = new FieldWriter(stackalloc byte[NumbersBufferLength]);
        fields.Add(Tag.EncryptMethod, '0');
        fields.Add(Tag.HeartBtInt, logon.HeartBtInt);
        if (logon.AsksReset)
            fields.Add(Tag.ResetSeqNumFlag, 'Y');
        if (logon.UsesNextExpected)
            fields.Add(Tag.NextExpectedMsgSeqNum, logon.NextIncoming);
        host.LogOn(logon.Accepted, fields.Written);
    }

    /// <param name="testReqId">From the TestRequest that this answers; or empty.</param>
    public void Heartbeat(ReadOnlySpan<byte> testReqId) => SendWithTestReqId(MsgType.Heartbeat, testReqId);

    public void TestRequest(ReadOnlySpan<byte> testReqId) => SendWithTestReqId(MsgType.TestRequest, testReqId);

    public void ResendRequest(long first)
    {
        var fields = new FieldWriter(stackalloc byte[NumbersBufferLength]);
        fields.Add(Tag.BeginSeqNo, first);
        fields.Add(Tag.EndSeqNo, '0');
        host.Send(MsgType.ResendRequest, fields.Written);
    }

    public void Logout(string text)
    {
        var fields = new FieldWriter(stackalloc byte[TextBufferLength]);
        fields.Add(Tag.Text, text);
        host.Send(MsgType.Logout, fields.Written);
    }

    public void Reject(in FixMessage message, FixFault fault, string? text = null)
    {
        var fields = new FieldWriter(stackalloc byte[TextBufferLength]);
        foreach (var (from, to) in _routes)
        {
            fields.Add(to, Echo(message[from]));
            fields.Add(from, Echo(message[to]));
        }

        fields.Add(Tag.RefSeqNum, message.Number(Tag.MsgSeqNum, 0));
        if (fault.Tag is { } tag)
            fields.Add(Tag.RefTagID, tag);
        fields.Add(Tag.RefMsgType, Echo(message[Tag.MsgType]));
        fields.Add(Tag.SessionRejectReason, (long)fault.Reason);
        fields.Add(Tag.Text, text ?? fault.Text);
        host.Send(MsgType.Reject, fields.Written);
    }

    private static ReadOnlySpan<byte> Echo(ReadOnlySpan<byte> value) => value[..Math.Min(value.Length, MaxEchoLength)];

    private void SendWithTestReqId(MsgType type, ReadOnlySpan<byte> testReqId)
    {
        var fields = new FieldWriter(stackalloc byte[2 * MaxEchoLength]);
        fields.Add(Tag.TestReqID, testReqId);
        host.Send(type, fields.Written);
    }
}
