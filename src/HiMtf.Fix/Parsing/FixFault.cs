namespace HiMtf.Fix;

/// <summary>The values of SessionRejectReason(373) that the venue sends.</summary>
public enum SessionRejectReason : byte
{
    /// <summary>The dictionary has no such tag.</summary>
    InvalidTagNumber = 0,

    /// <summary>A required field is absent.</summary>
    RequiredTagMissing = 1,

    /// <summary>The field belongs to other messages.</summary>
    TagNotDefinedForMessageType = 2,

    /// <summary>The field is empty.</summary>
    TagWithoutValue = 4,

    /// <summary>The value is well formed but not allowed.</summary>
    ValueIsIncorrect = 5,

    /// <summary>The value does not fit the field's type.</summary>
    IncorrectDataFormat = 6,

    /// <summary>SenderCompID(49) or TargetCompID(56) is not the session's.</summary>
    CompIdProblem = 9,

    /// <summary>SendingTime(52) is too far from now, or before OrigSendingTime(122).</summary>
    SendingTimeAccuracy = 10,

    /// <summary>The dictionary has no such message.</summary>
    InvalidMsgType = 11,

    /// <summary>The field is repeated outside a group.</summary>
    TagAppearsMoreThanOnce = 13,

    /// <summary>Header, body and trailer are mixed.</summary>
    TagOutOfOrder = 14,

    /// <summary>A group has more or fewer entries than it says.</summary>
    IncorrectNumInGroup = 16,

    /// <summary>An entry of a group does not start with the group's first field.</summary>
    Other = 99,
}

/// <summary>Why a message gets a session Reject. The default value is no fault.</summary>
public readonly record struct FixFault
{
    internal FixFault(SessionRejectReason reason, int? tag = null)
    {
        Exists = true;
        Reason = reason;
        HasTag = tag.HasValue;
        TagNumber = tag.GetValueOrDefault();
    }

    /// <summary>Whether there is a fault.</summary>
    public bool Exists { get; }

    /// <summary>The value for SessionRejectReason(373).</summary>
    public SessionRejectReason Reason { get; }

    private bool HasTag { get; }

    private int TagNumber { get; }

    /// <summary>The value for RefTagID(371), if one field is at fault.</summary>
    public int? Tag => HasTag ? TagNumber : null;

    /// <summary>The reason in words.</summary>
    public string Text => Exists ? TextOf(Reason) : "";

    private static string TextOf(SessionRejectReason reason) =>
        reason switch
        {
            SessionRejectReason.InvalidTagNumber => "Invalid tag number",
            SessionRejectReason.RequiredTagMissing => "Required tag missing",
            SessionRejectReason.TagNotDefinedForMessageType => "Tag not defined for this message type",
            SessionRejectReason.TagWithoutValue => "Tag specified without a value",
            SessionRejectReason.ValueIsIncorrect => "Value is incorrect (out of range) for this tag",
            SessionRejectReason.IncorrectDataFormat => "Incorrect data format for value",
            SessionRejectReason.CompIdProblem => "CompID problem",
            SessionRejectReason.SendingTimeAccuracy => "SendingTime accuracy problem",
            SessionRejectReason.InvalidMsgType => "Invalid MsgType",
            SessionRejectReason.TagAppearsMoreThanOnce => "Tag appears more than once",
            SessionRejectReason.TagOutOfOrder => "Tag specified out of required order",
            SessionRejectReason.IncorrectNumInGroup => "Incorrect NumInGroup count for repeating group",
            _ => "An entry of this group does not start with the group's first field",
        };
}
