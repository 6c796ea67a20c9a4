using HiMtf.Engine.Core;
using HiMtf.Fix;

namespace HiMtf.Engine.Connections;

/// <summary>Keeps passwords out of the journal.</summary>
internal static class PasswordMask
{
    /// <summary>
    /// Copies a message to the ring with one asterisk for each secret, so that not even its length is kept.
    /// </summary>
    public static void CopyWithout(in FixMessage message, EventRing ring, ref RingEvent slot)
    {
        if (!message.Has(Tag.Password) && !message.Has(Tag.NewPassword) && !message.Has(Tag.RawData))
        {
            ring.Append(ref slot, message.Bytes);
            return;
        }

        for (int i = 0; i < message.FieldCount; i++)
        {
            var field = message.Slice(i, 1);
            int valueLength = message.ValueAt(i).Length;
            if (valueLength > 0 && IsHidden(message.TagAt(i)))
            {
                var tagAndEquals = field[..^(valueLength + 1)];
                ring.Append(ref slot, tagAndEquals);
                ring.Append(ref slot, "*\u0001"u8);
            }
            else
            {
                ring.Append(ref slot, field);
            }
        }
    }

    // The lengths and the CheckSum would each tell something of a password too.
    private static bool IsHidden(int tag) =>
        tag is Tag.Password or Tag.NewPassword or Tag.RawData or Tag.RawDataLength or Tag.BodyLength or Tag.CheckSum;
}
